import type { Call } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from '../../edits/vulkan/chain.js';
import { mapShaders } from '../../edits/vulkan/map-shaders.js';
import { OPAQUE, type ShaderUsage, shaderUsage } from '../../vulkan/shader-usage.js';

/** Knows which descriptors the shaders of each pipeline and shader object use. */
export class ShaderUses {
  readonly #usages = new Map<number, readonly ShaderUsage[]>();

  async observe(given: Call): Promise<void> {
    const add = (id: number, more: readonly ShaderUsage[]): undefined =>
      void this.#usages.set(id, [...(this.#usages.get(id) ?? []), ...more]);
    await mapShaders(given, ({ id, bytes }) => add(id, [shaderUsage(bytes)]));
    const call = given as VulkanCall;
    if (call.name !== 'vkCreateGraphicsPipelines' && call.name !== 'vkCreateComputePipelines') return;
    for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
      const modules = ('stage' in info ? [info.stage] : (info.pStages ?? [])).map(({ module }) => module);
      const libraries = 'stage' in info ? [] : (linkOf(info, 'VkPipelineLibraryCreateInfoKHR')?.pLibraries ?? []);
      add(
        call.args.pPipelines?.[at] ?? 0,
        [...modules, ...libraries].flatMap((id) => this.#usages.get(id) ?? []),
      );
    }
  }

  /** What any of these pipelines or shader objects does with a binding. */
  access(objects: Iterable<number>, set: number, binding: number): 'none' | 'read' | 'write' {
    const usages = [...objects].flatMap((id) => (id ? (this.#usages.get(id) ?? OPAQUE) : []));
    const uses = usages.flatMap(({ bindings }) =>
      bindings.filter((each) => each.set === set && each.binding === binding),
    );
    if (usages.some(({ opaque }) => opaque) || uses.some(({ writes }) => writes)) return 'write';
    return uses.length ? 'read' : 'none';
  }
}
