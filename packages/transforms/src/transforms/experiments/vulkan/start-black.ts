import type { Call } from '@pvrcbn/format';
import { VK, type VkRenderingInfo, type VkRenderPassBeginInfo } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../../model/vulkan/canonical.js';
import { hasColour, type Images, type RenderPass } from '../../../model/vulkan/images.js';

const BLACK = { color: { uint32: [0, 0, 0, 0] } };
const CLEAR = VK.VK_ATTACHMENT_LOAD_OP_CLEAR;

/** A compatible render pass that clears each attachment whose first use is to be drawn to. */
function clearing(pass: RenderPass): object {
  const pAttachments = pass.pAttachments?.map((description, index) => {
    const named = (references: readonly { attachment: number }[] | null) =>
      references?.some(({ attachment }) => attachment === index);
    const first = pass.pSubpasses?.find((each) => named(each.pColorAttachments) || named(each.pInputAttachments));
    return first && !named(first.pInputAttachments) ? { ...description, loadOp: CLEAR } : description;
  });
  return { ...pass, pAttachments };
}

/** Makes every clear black, and has the first pass of a frame on each target clear it. */
export function startBlack(
  images: Images,
  firsts: readonly (boolean | undefined)[],
  freshId: () => number,
): (call: Call) => Call | Call[] | undefined {
  const clearingPasses = new Map<number, number>();
  let passes = 0;
  let suspendedClears = false;

  const beginRenderPass = (begin: VkRenderPassBeginInfo): object => {
    const descriptions = images.renderPasses.get(begin.renderPass)?.pAttachments ?? [];
    const pClearValues = descriptions.map(({ format }, at) =>
      hasColour(format) ? BLACK : (begin.pClearValues?.[at] ?? {}),
    );
    const renderPass = firsts[passes++] ? clearingPasses.get(begin.renderPass) : begin.renderPass;
    return { ...begin, renderPass, clearValueCount: pClearValues.length, pClearValues };
  };

  const beginRendering = (info: VkRenderingInfo): object => {
    const first = firsts[passes++] ?? false;
    // The pieces of a suspended pass must be described alike.
    const clears = info.flags & VK.VK_RENDERING_RESUMING_BIT ? suspendedClears : first;
    if (info.flags & VK.VK_RENDERING_SUSPENDING_BIT) suspendedClears = clears;
    const pColorAttachments = info.pColorAttachments?.map((each) => ({
      ...each,
      clearValue: BLACK,
      loadOp: clears ? CLEAR : each.loadOp,
    }));
    return { ...info, pColorAttachments };
  };

  return (given) => {
    const call = canonical(given);
    switch (call.name) {
      case 'vkCreateRenderPass':
      case 'vkCreateRenderPass2': {
        if (!call.args.pRenderPass) return undefined;
        const pRenderPass = freshId();
        clearingPasses.set(call.args.pRenderPass, pRenderPass);
        return [given, given.with({ pCreateInfo: clearing(call.args.pCreateInfo), pRenderPass }).at({ number: null })];
      }
      case 'vkDestroyRenderPass': {
        const renderPass = clearingPasses.get(call.args.renderPass);
        clearingPasses.delete(call.args.renderPass);
        return renderPass ? [given, given.with({ renderPass }).at({ number: null })] : undefined;
      }
      case 'vkCmdBeginRenderPass':
      case 'vkCmdBeginRenderPass2':
        return given.with({ pRenderPassBegin: beginRenderPass(call.args.pRenderPassBegin) });
      case 'vkCmdBeginRendering':
        return given.with({ pRenderingInfo: beginRendering(call.args.pRenderingInfo) });
      case 'vkCmdClearColorImage':
        return given.with({ pColor: BLACK.color });
      case 'vkCmdClearAttachments':
        return given.with({
          pAttachments: call.args.pAttachments?.map((each) =>
            each.aspectMask & VK.VK_IMAGE_ASPECT_COLOR_BIT ? { ...each, clearValue: BLACK } : each,
          ),
        });
      default:
        return undefined;
    }
  };
}
