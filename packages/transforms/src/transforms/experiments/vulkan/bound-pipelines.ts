import type { Call, Input } from '@pvrcbn/format';
import { VK, type VkGraphicsPipelineCreateInfo, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { bindPointsOfStages } from '../../../model/vulkan/bind-points.js';
import { Bindings } from '../../../model/vulkan/bindings.js';
import { VulkanModel } from '../../../model/vulkan/vulkan-model.js';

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

/** The graphics pipeline that each command buffer has bound while it is being recorded. */
export class BoundPipelines {
  readonly #model = new VulkanModel();
  readonly #bindings = new Map<number, Bindings>();

  constructor() {
    this.#model.objects.onDestroy((id) => this.#bindings.delete(id));
  }

  /** Returns the command buffer if the call binds a graphics pipeline or shader objects in it. */
  observe(given: Call): number | undefined {
    const call = given as VulkanCall;
    if (!call.name.startsWith('vkCmd')) this.#model.observe(call);
    if (call.name === 'vkBeginCommandBuffer')
      this.#bindings.set(call.args.commandBuffer, new Bindings(this.#model.descriptors));
    if (call.name !== 'vkCmdBindPipeline' && call.name !== 'vkCmdBindShadersEXT') return undefined;
    this.#bindings.get(call.args.commandBuffer)?.run(call);
    const graphics =
      call.name === 'vkCmdBindPipeline'
        ? call.args.pipelineBindPoint === VK.VK_PIPELINE_BIND_POINT_GRAPHICS
        : call.args.pStages?.some((stage) => bindPointsOfStages(stage).includes('graphics'));
    return graphics ? call.args.commandBuffer : undefined;
  }

  /** With shader objects, all state is dynamic. */
  isDynamic(buffer: number, state: number): boolean {
    if (this.#bindings.get(buffer)?.at('graphics').shaders.size) return true;
    return this.#parts(buffer).some((part) => part.pDynamicState?.pDynamicStates?.includes(state));
  }

  /** The first value that `read` finds in the bound pipeline or its libraries. */
  find<T>(buffer: number, read: (info: VkGraphicsPipelineCreateInfo) => T | undefined): T | undefined {
    return this.#parts(buffer)
      .map(read)
      .find((value) => value !== undefined);
  }

  #parts(buffer: number): readonly VkGraphicsPipelineCreateInfo[] {
    return this.#model.pipelines.get(this.#bindings.get(buffer)?.at('graphics').pipeline ?? 0)?.graphics ?? [];
  }
}
