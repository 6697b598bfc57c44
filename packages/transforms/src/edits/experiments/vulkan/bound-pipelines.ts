import type { Call, Input } from '@pvrcbn/format';
import { VK, type VkGraphicsPipelineCreateInfo, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from '../../vulkan/chain.js';

/** The call with each graphics pipeline passed through `edit`, if it creates any. */
export function mapPipelines(
  given: Call,
  edit: (info: VkGraphicsPipelineCreateInfo) => Input<VkGraphicsPipelineCreateInfo>,
): Call | undefined {
  const call = given as VulkanCall;
  return call.name === 'vkCreateGraphicsPipelines'
    ? given.with({ pCreateInfos: call.args.pCreateInfos?.map(edit) })
    : undefined;
}

export const runsGraphics = ({ name }: Call): boolean =>
  name.startsWith('vkCmdDraw') || name === 'vkCmdExecuteGeneratedCommandsEXT';

/** Follows the graphics pipeline that each command buffer has bound. */
export class BoundPipelines {
  /** A pipeline's own description, then those of its libraries. */
  readonly #pipelines = new Map<number, readonly VkGraphicsPipelineCreateInfo[]>();
  readonly #bound = new Map<number, readonly VkGraphicsPipelineCreateInfo[] | 'shaders'>();

  /** Returns the command buffer if the call binds a graphics pipeline or shader objects in it. */
  observe(given: Call): number | undefined {
    const call = given as VulkanCall;
    if (call.name === 'vkCreateGraphicsPipelines') {
      for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
        const libraries = linkOf(info, 'VkPipelineLibraryCreateInfoKHR')?.pLibraries ?? [];
        const parts = libraries.flatMap((library) => this.#pipelines.get(library) ?? []);
        this.#pipelines.set(call.args.pPipelines?.[at] ?? 0, [{ ...info, pStages: null }, ...parts]);
      }
    } else if (call.name === 'vkDestroyPipeline') this.#pipelines.delete(call.args.pipeline);
    else if (call.name === 'vkBeginCommandBuffer') this.#bound.delete(call.args.commandBuffer);
    else if (call.name === 'vkCmdBindPipeline' && call.args.pipelineBindPoint === VK.VK_PIPELINE_BIND_POINT_GRAPHICS) {
      this.#bound.set(call.args.commandBuffer, this.#pipelines.get(call.args.pipeline) ?? []);
      return call.args.commandBuffer;
    } else if (call.name === 'vkCmdBindShadersEXT') {
      if (call.args.pStages?.every((stage) => stage === VK.VK_SHADER_STAGE_COMPUTE_BIT)) return undefined;
      this.#bound.set(call.args.commandBuffer, 'shaders');
      return call.args.commandBuffer;
    }
    return undefined;
  }

  isDynamic(buffer: number, state: number): boolean {
    const bound = this.#bound.get(buffer) ?? [];
    return bound === 'shaders' || bound.some((part) => part.pDynamicState?.pDynamicStates?.includes(state));
  }

  /** The first value that `read` finds in the bound pipeline or its libraries. */
  find<T>(buffer: number, read: (info: VkGraphicsPipelineCreateInfo) => T | undefined): T | undefined {
    const bound = this.#bound.get(buffer) ?? [];
    return bound === 'shaders' ? undefined : bound.map(read).find((value) => value !== undefined);
  }
}
