import { readModule, writeModule } from '../../../core/spirv/module.js';
import { writeConstant } from '../../../core/spirv/write-constant.js';
import { holdsShaders, mapShaders } from '../../../model/vulkan/map-shaders.js';
import type { Edit, ExperimentContext } from '../experiment.js';

export function vulkanConstantColour({ warn }: ExperimentContext, colour: readonly number[]): Edit {
  return (call) =>
    holdsShaders(call)
      ? mapShaders(call, ({ id, bytes, binary }) => {
          const module = binary ? undefined : readModule(bytes);
          if (!module) warn(`shader ${id} is not SPIR-V, so it is unchanged`);
          const constant = module && writeConstant(module, colour);
          return constant && writeModule(constant);
        })
      : undefined;
}
