import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';

const IMAGE_TRANSFERS = VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK.VK_IMAGE_USAGE_TRANSFER_DST_BIT;
const BUFFER_TRANSFERS = VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT;

const widen = (usage: number): number =>
  usage & VK.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT ? usage : usage | IMAGE_TRANSFERS;

/** Gives buffers and images transfer usage. An imageless framebuffer and a view must state the same usage as their image. */
export function forBaking(given: Call): Call {
  const call = given as VulkanCall;
  switch (call.name) {
    case 'vkCreateBuffer': {
      const info = call.args.pCreateInfo;
      const pNext = info.pNext.map((link) =>
        link.$type === 'VkBufferUsageFlags2CreateInfo'
          ? { ...link, usage: link.usage | BigInt(BUFFER_TRANSFERS) }
          : link,
      );
      return call.with({ pCreateInfo: { ...info, pNext, usage: info.usage | BUFFER_TRANSFERS } });
    }
    case 'vkCreateImage': {
      const info = call.args.pCreateInfo;
      const pNext = info.pNext.map((link) =>
        link.$type === 'VkImageStencilUsageCreateInfo' ? { ...link, stencilUsage: widen(link.stencilUsage) } : link,
      );
      return call.with({ pCreateInfo: { ...info, pNext, usage: widen(info.usage) } });
    }
    case 'vkCreateImageView': {
      const info = call.args.pCreateInfo;
      const pNext = info.pNext.map((link) =>
        link.$type === 'VkImageViewUsageCreateInfo' ? { ...link, usage: widen(link.usage) } : link,
      );
      return info.pNext.length ? call.with({ pCreateInfo: { ...info, pNext } }) : given;
    }
    case 'vkCreateSwapchainKHR':
      return call.with({
        pCreateInfo: { ...call.args.pCreateInfo, imageUsage: widen(call.args.pCreateInfo.imageUsage) },
      });
    case 'vkCreateFramebuffer': {
      const info = call.args.pCreateInfo;
      const pNext = info.pNext.map((link) => ({
        ...link,
        pAttachmentImageInfos: link.pAttachmentImageInfos?.map((each) => ({ ...each, usage: widen(each.usage) })),
      }));
      return info.pNext.length ? call.with({ pCreateInfo: { ...info, pNext } }) : given;
    }
    default:
      return given;
  }
}
