// What each Vulkan command reads and writes.
import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { ShaderUsage } from '../../core/spirv/shader-usage.js';
import { type Access, ResourceList, transfer, type Work } from '../api-model.js';
import type { Usage } from '../trace-state.js';
import { type BindPoint, bindPointsOfStages } from './bind-points.js';
import type { Bindings, PointBindings } from './bindings.js';
import { canonical } from './canonical.js';
import { type Attachment, isDraw, passBegunBy } from './passes.js';
import { transferOf } from './transfers.js';
import type { VulkanModel } from './vulkan-model.js';

const DESCRIPTOR_USAGES: Readonly<Record<number, Usage>> = {
  [VK.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER]: 'sampled',
  [VK.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE]: 'sampled',
  [VK.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER]: 'sampled',
  [VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE]: 'storage',
  [VK.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER]: 'storage',
  [VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER]: 'storage',
  [VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC]: 'storage',
  [VK.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER]: 'uniform',
  [VK.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC]: 'uniform',
  [VK.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT]: 'inputAttachment',
};

const codeAt = ({ pipeline, shaders }: PointBindings): number[] => [pipeline, ...shaders.values()].filter(Boolean);

/** What any of these shaders does with a binding. */
function accessTo(usages: readonly ShaderUsage[], set: number, binding: number): Access | undefined {
  const uses = usages.flatMap(({ bindings }) => bindings.filter((use) => use.set === set && use.binding === binding));
  if (usages.some(({ opaque }) => opaque) || uses.some(({ writes }) => writes)) return 'modify';
  return uses.length ? 'read' : undefined;
}

function addDescriptors(list: ResourceList, model: VulkanModel, bound: PointBindings): void {
  const usages = codeAt(bound).flatMap((id) => model.pipelines.usagesOf(id));
  for (const [set, { table }] of bound.sets) {
    for (const [binding, elements] of table?.bindings ?? []) {
      const access = accessTo(usages, set, binding);
      for (const [element, { type, resource: id, sampler }] of access ? elements : []) {
        const usage = DESCRIPTOR_USAGES[type];
        const behind = model.images.views.get(id)?.image ?? model.buffers.views.get(id);
        const place = { set, binding, element };
        // A descriptor may outlive its resource, as long as no shader reaches it.
        if (usage && model.objects.isLive(behind ?? id))
          list.add(
            behind ?? id,
            usage,
            (usage === 'storage' && access) || 'read',
            behind ? { view: id, ...place } : place,
          );
        if (model.objects.isLive(sampler)) list.add(sampler, 'sampler', 'read', place);
      }
    }
  }
  if (!usages.some(({ readsAddresses }) => readsAddresses)) return;
  const access = usages.some(({ writesAddresses }) => writesAddresses) ? 'modify' : 'read';
  for (const buffer of model.buffers.addressed) list.add(buffer, 'address', access);
}

/** The vertex bindings that an attribute reads. */
function vertexBindings(model: VulkanModel, bindings: Bindings): Set<number> {
  const { pipeline } = bindings.at('graphics');
  const parts = model.pipelines.get(pipeline)?.graphics ?? [];
  const dynamic =
    !pipeline ||
    parts.some((part) => part.pDynamicState?.pDynamicStates?.includes(VK.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT));
  const input = dynamic
    ? (bindings.settings.get('vkCmdSetVertexInputEXT') as VulkanCall<'vkCmdSetVertexInputEXT'> | undefined)?.args
    : parts.find((part) => part.pVertexInputState)?.pVertexInputState;
  return new Set(input?.pVertexAttributeDescriptions?.map(({ binding }) => binding));
}

function addAttachments(
  list: ResourceList,
  model: VulkanModel,
  attachments: readonly Attachment[],
  accessOf: (attachment: Attachment) => Access | undefined,
): ResourceList {
  for (const attachment of attachments) {
    const access = accessOf(attachment);
    const { view } = attachment;
    if (access) list.add(model.images.views.get(view)?.image, 'attachment', access, { view });
  }
  return list;
}

const whileDrawing = ({ role }: Attachment): Access | undefined =>
  /^(colour|depth)/.test(role) ? 'modify' : undefined;

function atPassBegin({ role, loaded }: Attachment): Access | undefined {
  if (role.startsWith('input')) return loaded ? 'read' : undefined;
  return loaded ? 'modify' : 'write';
}

function shading(model: VulkanModel, { name, args }: Call, point: BindPoint, bound: () => Bindings): Work {
  return {
    action: point === 'graphics' ? 'draw' : 'dispatch',
    pipeline: () => bound().at(point).pipeline,
    shaders: () =>
      codeAt(bound().at(point)).flatMap((id) =>
        model.pipelines.get(id)?.modules.length ? (model.pipelines.get(id)?.modules ?? []) : id,
      ),
    resources() {
      const [list, bindings] = [new ResourceList(), bound()];
      for (const buffer of [args.buffer, args.countBuffer, args.counterBuffer])
        list.add(buffer as number, 'indirect', 'read');
      addDescriptors(list, model, bindings.at(point));
      if (point !== 'graphics') return list.uses;
      if (name.includes('Indexed')) list.add(bindings.indexBuffer?.args.buffer, 'index', 'read');
      for (const binding of name.includes('MeshTasks') ? [] : vertexBindings(model, bindings))
        list.add(bindings.vertexBuffers.get(binding)?.buffer, 'vertex', 'read', { binding });
      for (const [binding, { buffer }] of model.execution.capturing ? bindings.feedbackBuffers : [])
        list.add(buffer, 'transformFeedback', 'modify', { binding });
      return addAttachments(list, model, model.execution.attachments, whileDrawing).uses;
    },
  };
}

/** The work of a command that is about to run, or of a call on the host. */
export function workOf(model: VulkanModel, command: Call, bound: () => Bindings): Work | undefined {
  const call = canonical(command);
  if (isDraw(call.name)) return shading(model, command, 'graphics', bound);
  if (call.name.startsWith('vkCmdDispatch')) return shading(model, command, 'compute', bound);
  if (call.name === 'vkCmdExecuteGeneratedCommandsEXT') {
    const [point = 'compute'] = bindPointsOfStages(call.args.pGeneratedCommandsInfo.shaderStages);
    return shading(model, command, point, bound);
  }
  if (call.name === 'vkQueuePresentKHR') {
    const { pSwapchains, pImageIndices } = call.args.pPresentInfo;
    const list = new ResourceList();
    for (const [at, swapchain] of pSwapchains?.entries() ?? [])
      list.add(model.images.swapchainImages.get(swapchain)?.[pImageIndices?.[at] ?? 0], 'present', 'read');
    return { action: 'present', resources: () => list.uses };
  }
  const attached = (attachments: readonly Attachment[], accessOf: typeof whileDrawing) => () =>
    addAttachments(new ResourceList(), model, attachments, accessOf).uses;
  if (call.name === 'vkCmdClearAttachments')
    return { action: 'clear', resources: attached(model.execution.attachments, whileDrawing) };
  const pass = passBegunBy(call, model.images);
  if (pass) return { action: 'beginPass', resources: attached(pass.subpasses.flat(), atPassBegin) };
  const moved = transferOf(call);
  if (!moved) return undefined;
  const work = transfer([moved.srcImage ?? moved.srcBuffer], [moved.dstImage ?? moved.dstBuffer]);
  return call.name.startsWith('vkCmdClear') ? { ...work, action: 'clear' } : work;
}
