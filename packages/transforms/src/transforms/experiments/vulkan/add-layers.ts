import type { Call } from '@pvrcbn/format';
import { VK, type VkGraphicsPipelineCreateInfo, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { callsBeside } from '../../../core/calls-beside.js';
import { linkOf } from '../../../model/vulkan/chain.js';
import type { Images } from '../../../model/vulkan/images.js';
import { BoundPipelines, mapPipelines, runsGraphics } from './bound-pipelines.js';

const ADD = {
  srcColorBlendFactor: VK.VK_BLEND_FACTOR_ONE,
  dstColorBlendFactor: VK.VK_BLEND_FACTOR_ONE,
  colorBlendOp: VK.VK_BLEND_OP_ADD,
  srcAlphaBlendFactor: VK.VK_BLEND_FACTOR_ONE,
  dstAlphaBlendFactor: VK.VK_BLEND_FACTOR_ZERO,
  alphaBlendOp: VK.VK_BLEND_OP_ADD,
};

function integerFormats(): Set<number> {
  const type = vulkan.schema.type('VkFormat');
  const formats = Object.entries(type?.kind === 'enum' ? type.values : {});
  return new Set(formats.flatMap(([name, value]) => (/_[US]INT/.test(name) ? Number(value) : [])));
}

function colourFormats(info: VkGraphicsPipelineCreateInfo, images: Images): readonly number[] {
  if (!info.renderPass) return linkOf(info, 'VkPipelineRenderingCreateInfo')?.pColorAttachmentFormats ?? [];
  const pass = images.renderPasses.get(info.renderPass);
  const references = pass?.pSubpasses?.[info.subpass]?.pColorAttachments ?? [];
  return references.map(({ attachment }) => pass?.pAttachments?.[attachment]?.format ?? 0);
}

/** Makes every draw add its colour to the target's, whether its blend state is static or dynamic. */
export function addLayers(images: Images, warn: (text: string) => void): (call: Call) => Call | Call[] | undefined {
  const integers = integerFormats();
  const pipelines = new BoundPipelines();
  const unblendable = new WeakSet<object>();
  /** For each command buffer: its attachments with dynamic state, and whether that state must be set again. */
  const states = new Map<number, { count: number; stale: boolean }>();
  const stateOf = (buffer: number) => states.get(buffer) ?? { count: 0, stale: true };

  const additive = (info: VkGraphicsPipelineCreateInfo): VkGraphicsPipelineCreateInfo => {
    const blend = info.pColorBlendState;
    if (!blend) return info;
    if (colourFormats(info, images).some((format) => integers.has(format))) {
      warn('integer targets cannot be blended, so passes with one show coverage and no count');
      unblendable.add(blend);
      return info;
    }
    const pAttachments = blend.pAttachments?.map((each) => ({ ...each, ...ADD, blendEnable: 1 })) ?? null;
    return { ...info, pColorBlendState: { ...blend, logicOpEnable: 0, pAttachments } };
  };

  const setBlending = (draw: Call, commandBuffer: number, count: number): Call[] => {
    const make = callsBeside(vulkan, draw);
    const blend = pipelines.find(commandBuffer, (info) => info.pColorBlendState ?? undefined);
    if (blend && unblendable.has(blend)) return [];
    const attachmentCount = blend?.attachmentCount || count;
    const all = <T>(value: T): T[] => Array(attachmentCount).fill(value);
    const dynamic = (state: number): boolean => attachmentCount > 0 && pipelines.isDynamic(commandBuffer, state);
    const calls: Call[] = [];
    if (dynamic(VK.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT)) {
      calls.push(make('vkCmdSetColorBlendEnableEXT', { commandBuffer, attachmentCount, pColorBlendEnables: all(1) }));
    }
    if (dynamic(VK.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT)) {
      calls.push(
        make('vkCmdSetColorBlendEquationEXT', { commandBuffer, attachmentCount, pColorBlendEquations: all(ADD) }),
      );
    }
    return calls;
  };

  return (given) => {
    const call = given as VulkanCall;
    const bound = pipelines.observe(call);
    if (bound) states.set(bound, { ...stateOf(bound), stale: true });
    if (call.name === 'vkCmdSetColorBlendEnableEXT' || call.name === 'vkCmdSetColorBlendEquationEXT') {
      const { commandBuffer, firstAttachment, attachmentCount } = call.args;
      states.set(commandBuffer, {
        count: Math.max(stateOf(commandBuffer).count, firstAttachment + attachmentCount),
        stale: true,
      });
    }
    if (call.name === 'vkBeginCommandBuffer') states.delete(call.args.commandBuffer);
    if (call.name === 'vkCmdSetLogicOpEnableEXT') return call.with({ logicOpEnable: 0 });
    if (!runsGraphics(call)) return mapPipelines(call, additive);
    const buffer = given.args.commandBuffer as number;
    const { count, stale } = stateOf(buffer);
    if (!stale) return undefined;
    states.set(buffer, { count, stale: false });
    return [...setBlending(call, buffer, count), call];
  };
}
