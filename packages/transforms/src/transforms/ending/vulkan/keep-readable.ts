import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { VK, type VkRenderingAttachmentInfo } from '@pvrcbn/native-capture/vulkan';
import type { Replacement } from '../../../core/rewrite.js';
import { canonical } from '../../../model/vulkan/canonical.js';
import { linkOf, withLink } from '../../../model/vulkan/chain.js';

export interface Readable {
  /**
   * The usages of the images to be shown. An imageless framebuffer repeats its images' usage without naming them, so
   * every image with one of these is changed alike.
   */
  readonly usages: ReadonlySet<number>;
  /** The last pass, whose attachments must be stored. */
  readonly renderPass?: number;
  readonly views: ReadonlySet<number>;
  /** Objects whose destruction must go. */
  readonly needed: ReadonlySet<number>;
}

const stored = <Each extends { readonly storeOp: number }>(attachment: Each): Each =>
  attachment.storeOp === VK.VK_ATTACHMENT_STORE_OP_DONT_CARE
    ? { ...attachment, storeOp: VK.VK_ATTACHMENT_STORE_OP_STORE }
    : attachment;

/** Changes the calls before a cut so that what it shows can be copied from, and was not thrown away. */
export function keepReadable({ usages, renderPass, views, needed }: Readable): (call: Call) => Replacement {
  const readable = <Each extends { readonly usage: number }>(info: Each): Each => {
    const usage = (info.usage | VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT) & ~VK.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    return usages.has(info.usage) ? { ...info, usage } : info;
  };
  const storeShown = (each: VkRenderingAttachmentInfo | null) =>
    each && views.has(each.imageView) ? stored(each) : each;
  return (given) => {
    const call = canonical(given);
    switch (call.name) {
      case 'vkCreateImage':
        return usages.has(call.args.pCreateInfo.usage)
          ? given.with({ pCreateInfo: readable(call.args.pCreateInfo) })
          : given;
      case 'vkCreateFramebuffer':
        if (!linkOf(call.args.pCreateInfo, 'VkFramebufferAttachmentsCreateInfo')) return given;
        return given.with({
          pCreateInfo: withLink(call.args.pCreateInfo, 'VkFramebufferAttachmentsCreateInfo', (link) => ({
            pAttachmentImageInfos: link.pAttachmentImageInfos?.map(readable),
          })),
        });
      case 'vkCreateRenderPass':
      case 'vkCreateRenderPass2': {
        const { pCreateInfo, pRenderPass } = call.args;
        if (pRenderPass !== renderPass) return given;
        return given.with({
          pCreateInfo: { ...pCreateInfo, pAttachments: pCreateInfo.pAttachments?.map((each) => stored(each)) },
        });
      }
      case 'vkCmdBeginRendering': {
        const info = call.args.pRenderingInfo;
        const [pColorAttachments, pDepthAttachment] = [
          info.pColorAttachments?.map(storeShown),
          storeShown(info.pDepthAttachment),
        ];
        return given.with({ pRenderingInfo: { ...info, pColorAttachments, pDepthAttachment } });
      }
      default: {
        const destroyed = internalFacts.destroyed[call.name];
        return destroyed && needed.has(given.args[destroyed] as number) ? [] : given;
      }
    }
  };
}
