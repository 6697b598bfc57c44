import { type Call, UsageError } from '@pvrcbn/format';
import { entryPointsOf, type Module, readModule } from '../../../core/spirv/module.js';
import { holdsShaders, mapShaders } from '../../../model/vulkan/map-shaders.js';
import type { Edit } from '../experiment.js';

const entriesOf = (module: Module): string[] =>
  entryPointsOf(module).map(({ stage, name }) => `${stage} ${JSON.stringify(name)}`);

export function vulkanReplaceShader(shader: number, code: Uint8Array): Edit {
  const module = readModule(code);
  const offered = module && entriesOf(module);
  const replace = async (call: Call): Promise<Call> => {
    const wanted: string[] = [];
    const replaced = await mapShaders(call, ({ id, bytes, binary }) => {
      if (id !== shader) return undefined;
      if (!offered)
        throw new UsageError('a Vulkan shader must be SPIR-V: compile it first, as with glslangValidator -V');
      const old = binary ? undefined : readModule(bytes);
      if (!old) throw new UsageError(`shader ${id} is a driver's binary, which SPIR-V cannot replace`);
      wanted.push(...entriesOf(old));
      // The stages that a pipeline holds share its id, so the entry points choose among them.
      return entriesOf(old).every((entry) => offered.includes(entry)) ? code : undefined;
    });
    if (replaced !== call || !wanted.length) return replaced;
    throw new UsageError(
      `shader ${shader} has the entry points ${wanted.join(', ')}, but the file has ${offered?.join(', ')}`,
    );
  };
  return (call) => (holdsShaders(call) ? replace(call) : undefined);
}
