import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { allocatesLazily } from './objects.js';

const IMAGE_TRANSFERS = VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK.VK_IMAGE_USAGE_TRANSFER_DST_BIT;
const BUFFER_TRANSFERS = VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT;

const TRANSIENT = VK.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;

/** Returns a function that gives the buffers and images of one trace transfer usage, when it is given each call in turn. */
export function createForBaking(): (call: Call) => Call {
  /** The physical devices, and their devices, on which a transient attachment need not stay one. */
  const eager = new Set<number>();
  return (given) => {
    if (given.name.startsWith('vkCmd')) return given;
    const call = given as VulkanCall;
    if (call.name === 'carbonDescribeDevice' && !allocatesLazily(call.args)) eager.add(call.args.physicalDevice);
    if (call.name === 'vkCreateDevice' && eager.has(call.args.physicalDevice)) eager.add(call.args.pDevice ?? 0);
    return withTransfers(given, (usage) =>
      usage & TRANSIENT && !eager.has(given.args.device as number) ? usage : (usage & ~TRANSIENT) | IMAGE_TRANSFERS,
    );
  };
}

/** An imageless framebuffer and a view must state the same usage as their image. */
function withTransfers(given: Call, widen: (usage: number) => number): Call {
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
    case 'vkCreateSharedSwapchainsKHR':
      return call.with({
        pCreateInfos: call.args.pCreateInfos?.map((info) => ({ ...info, imageUsage: widen(info.imageUsage) })),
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
