import type { Call } from '@pvrcbn/format';
import type { VkGraphicsPipelineCreateInfo, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { OPAQUE, type ShaderUsage, shaderUsage } from '../../core/spirv/shader-usage.js';
import { linkOf } from './chain.js';
import { mapShaders } from './map-shaders.js';

/** A pipeline, a shader module or a shader object. */
export interface Pipeline {
  /** The shader modules that it was made from. They may have been destroyed since. */
  readonly modules: readonly number[];
  /** The description of a graphics pipeline, less its stages, and then those of its libraries. */
  readonly graphics: readonly VkGraphicsPipelineCreateInfo[];
  /** One for each of its shaders. Undefined until their code has been read. */
  usages?: readonly ShaderUsage[];
}

/** The pipelines that a call creates, each with the modules and libraries that it is made from. */
function* createdBy(call: VulkanCall) {
  if (call.name !== 'vkCreateGraphicsPipelines' && call.name !== 'vkCreateComputePipelines') return;
  for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
    const compute = 'stage' in info;
    yield {
      id: call.args.pPipelines?.[at] ?? 0,
      modules: (compute ? [info.stage] : (info.pStages ?? [])).map(({ module }) => module).filter(Boolean),
      libraries: compute ? [] : (linkOf(info, 'VkPipelineLibraryCreateInfoKHR')?.pLibraries ?? []),
      graphics: compute ? [] : [{ ...info, pStages: null }],
    };
  }
}

/** Follows pipelines, and which descriptors their shaders use. */
export class Pipelines {
  readonly #all = new Map<number, Pipeline>();

  get(id: number): Pipeline | undefined {
    return this.#all.get(id);
  }

  usagesOf(id: number): readonly ShaderUsage[] {
    return this.#all.get(id)?.usages ?? [OPAQUE];
  }

  forget(id: number): void {
    this.#all.delete(id);
  }

  observe(call: VulkanCall): void {
    for (const { id, modules, libraries, graphics } of createdBy(call)) {
      const parts = libraries.flatMap((library) => this.#all.get(library) ?? []);
      this.#all.set(id, {
        modules: [...modules, ...parts.flatMap((part) => part.modules)],
        graphics: [...graphics, ...parts.flatMap((part) => part.graphics)],
      });
    }
  }

  /** Reads the code in a call that has been observed. */
  async readShaders(call: Call): Promise<void> {
    const add = (id: number, usages: readonly ShaderUsage[]): undefined => {
      const pipeline = this.#all.get(id) ?? { modules: [], graphics: [] };
      pipeline.usages = [...(pipeline.usages ?? []), ...usages];
      this.#all.set(id, pipeline);
    };
    await mapShaders(call, ({ id, bytes }) => add(id, [shaderUsage(bytes)]));
    for (const { id, modules, libraries } of createdBy(call as VulkanCall)) {
      add(
        id,
        [...modules, ...libraries].flatMap((part) => this.usagesOf(part)),
      );
    }
  }
}
