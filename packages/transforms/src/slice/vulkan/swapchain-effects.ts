import { VK, type VkSwapchainCreateInfoKHR } from '@pvrcbn/native-capture/vulkan';
import type { EffectTable } from './effect-table.js';
import { Image, Swapchain } from './image.js';
import { linkOf } from './link-of.js';
import { Queue } from './objects.js';
import { fencesOf, pointsOf } from './queue-effects.js';
import { waitingBatch } from './queues.js';
import { showImage } from './resource-effects.js';
import type { VulkanState } from './state.js';
import { Fence, Semaphore } from './sync-objects.js';

function define(state: VulkanState, id: number | null | undefined, info: VkSwapchainCreateInfoKHR): void {
  state.made(id, Swapchain).imageInfo = {
    flags: 0,
    imageType: VK.VK_IMAGE_TYPE_2D,
    format: info.imageFormat,
    extent: { ...info.imageExtent, depth: 1 },
    mipLevels: 1,
    arrayLayers: info.imageArrayLayers,
    samples: 1,
    tiling: VK.VK_IMAGE_TILING_OPTIMAL,
    usage: info.imageUsage,
    initialLayout: VK.VK_IMAGE_LAYOUT_UNDEFINED,
  };
}

function acquire(
  state: VulkanState,
  info: { swapchain: number; semaphore: number; fence: number },
  index: number | null,
  result: unknown,
): void {
  if (result !== VK.VK_SUCCESS && result !== VK.VK_SUBOPTIMAL_KHR) return;
  const [semaphore, fence] = [state.find(info.semaphore, Semaphore), state.find(info.fence, Fence)];
  state.find(info.swapchain, Swapchain)?.acquired.set(index ?? 0, { order: state.tracker.tick(), semaphore, fence });
  semaphore?.signal(1n);
  if (fence) fence.signalled = true;
}

export const SWAPCHAIN_EFFECTS: EffectTable<VulkanState> = {
  vkCreateSwapchainKHR: ({ pCreateInfo, pSwapchain }, state) => define(state, pSwapchain, pCreateInfo),
  vkCreateSharedSwapchainsKHR({ pCreateInfos, pSwapchains }, state) {
    for (const [at, info] of (pCreateInfos ?? []).entries()) define(state, pSwapchains?.[at], info);
  },
  vkGetSwapchainImagesKHR({ swapchain: id, pSwapchainImages }, state) {
    const swapchain = state.find(id, Swapchain);
    for (const [at, imageId] of (pSwapchainImages ?? []).entries()) {
      const image = state.find(imageId, Image);
      if (!swapchain || !image || image.presentable) continue;
      image.define(swapchain.imageInfo);
      image.presentable = true;
      image.presented = { swapchain, index: at };
      swapchain.images[at] = image;
      swapchain.adopt(image);
      // They come into being together, so each gets its layout back.
      swapchain.need(image);
    }
  },
  vkAcquireNextImageKHR: (args, state, call) => acquire(state, args, args.pImageIndex, call.result),
  vkAcquireNextImage2KHR: (args, state, call) => acquire(state, args.pAcquireInfo, args.pImageIndex, call.result),
  vkReleaseSwapchainImagesEXT({ pReleaseInfo: { swapchain, pImageIndices } }, state) {
    for (const index of pImageIndices ?? []) state.find(swapchain, Swapchain)?.acquired.delete(index);
  },
  vkQueuePresentKHR({ queue, pPresentInfo: info }, state) {
    for (const [at, id] of (info.pSwapchains ?? []).entries()) {
      const [swapchain, index] = [state.find(id, Swapchain), info.pImageIndices?.[at] ?? 0];
      const image = swapchain?.images[index];
      for (const contents of image?.contents.values() ?? []) for (const each of contents.read()) image?.noteUse(each);
      swapchain?.acquired.delete(index);
      showImage(state, image);
    }
    const fences = fencesOf(state, linkOf(info.pNext, 'VkSwapchainPresentFenceInfoEXT')?.pFences);
    state.queues.submit(state.find(queue, Queue), [waitingBatch(queue, pointsOf(state, info.pWaitSemaphores), fences)]);
  },
};
