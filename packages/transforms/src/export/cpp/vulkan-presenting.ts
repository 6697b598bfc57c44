import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { assign, invoke, run } from './code.js';
import type { Cases } from './dialect.js';
import { integerLiteral } from './literals.js';
import type { ValuePrinter } from './value-printer.js';
import { linkOf } from './vulkan-structures.js';

/** Swapchains are plain images, so that each acquire can give the recorded one. */
export function presentingCases(print: ValuePrinter): Cases<VulkanCall> {
  const swapchain = (id: number): string => print.handle('VkSwapchainKHR', id);
  const create = (device: number, info: unknown, id: number): string =>
    assign(
      swapchain(id),
      invoke(
        'createSwapchain',
        print.handle('VkDevice', device),
        print.value({ optional: 'VkSwapchainCreateInfoKHR' }, info),
      ),
    );
  const acquire = (
    device: number,
    { semaphore, fence }: { semaphore: number; fence: number },
    result: number,
  ): string[] =>
    result === VK.VK_TIMEOUT || result === VK.VK_NOT_READY
      ? []
      : [
          run(
            'signalAcquired',
            print.handle('VkDevice', device),
            print.handle('VkSemaphore', semaphore),
            print.handle('VkFence', fence),
          ),
        ];
  return {
    vkCreateSwapchainKHR: ({ args }) => create(args.device, args.pCreateInfo, args.pSwapchain ?? 0),
    vkCreateSharedSwapchainsKHR: ({ args }) =>
      (args.pSwapchains ?? []).map((id, at) => create(args.device, args.pCreateInfos?.[at], id)),
    vkDestroySwapchainKHR: ({ args }) => run('destroySwapchain', swapchain(args.swapchain)),
    vkGetSwapchainImagesKHR: ({ args }) =>
      (args.pSwapchainImages ?? []).flatMap((id, at) =>
        id ? assign(print.handle('VkImage', id), `swapchainImage(${swapchain(args.swapchain)}, ${at})`) : [],
      ),
    vkAcquireNextImageKHR: ({ args, result }) => acquire(args.device, args, result),
    vkAcquireNextImage2KHR: ({ args, result }) => acquire(args.device, args.pAcquireInfo, result),
    vkWaitForPresentKHR: ({ args, result }) =>
      result === VK.VK_TIMEOUT ? [] : run('waitForPresent', swapchain(args.swapchain), integerLiteral(args.presentId)),
    vkDestroySurfaceKHR: () => [],
    vkQueuePresentKHR: ({ args, frame, setup }) => {
      const { pWaitSemaphores, pSwapchains, pImageIndices } = args.pPresentInfo;
      const queue = print.handle('VkQueue', args.queue);
      const fences = (linkOf(args.pPresentInfo, 'VkSwapchainPresentFenceInfoEXT')?.pFences ?? []) as number[];
      const ids = (linkOf(args.pPresentInfo, 'VkPresentIdKHR')?.pPresentIds ?? []) as bigint[];
      const shown = setup ? [] : (pSwapchains ?? []);
      return [
        run(
          'waitToPresent',
          queue,
          `${pWaitSemaphores?.length ?? 0}`,
          print.value({ array: 'VkSemaphore' }, pWaitSemaphores),
        ),
        ...shown.map((id, at) =>
          run('showSwapchainImage', `${frame}`, queue, swapchain(id), print.value('u32', pImageIndices?.[at])),
        ),
        ...(pSwapchains ?? []).flatMap((id, at) =>
          ids[at] ? run('markPresent', queue, swapchain(id), integerLiteral(ids[at])) : [],
        ),
        ...fences.map((id) => run('waitToPresent', queue, '0', 'nullptr', print.handle('VkFence', id))),
      ];
    },
  };
}
