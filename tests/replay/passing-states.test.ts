import { VK } from '@pvrcbn/native-capture/vulkan';
import { expect, test } from 'vitest';
import { pollsForPassedStates } from './passing-states.js';
import { QUEUE, WrittenCalls } from './written-calls.js';

test('a poll for an event, a query or a fence ends when its state has passed, and not before', async () => {
  const written = pollsForPassedStates((calls, memory) => calls.fetch(memory, 4096, 5));
  const { problems, fetched } = await written.play({ validate: false, waitLimit: 20 });
  expect(problems).toMatchObject([{ kind: 'warning', text: expect.stringContaining('query that is not available') }]);
  expect(fetched).toEqual([[1, 2, 3, 4, 5]]);
});

test('a wait for a present does not wait for later work', async () => {
  const written = new WrittenCalls();
  const [swapchain, gate] = [written.newId(), written.create('Event', {})];
  const image = { imageFormat: VK.VK_FORMAT_B8G8R8A8_UNORM, imageExtent: { width: 4, height: 4 }, imageArrayLayers: 1 };
  written.onDevice('vkCreateSwapchainKHR', { pCreateInfo: image, pSwapchain: swapchain });
  const pNext = [{ $type: 'VkPresentIdKHR', swapchainCount: 1, pPresentIds: [7n] }];
  const pPresentInfo = { pNext, swapchainCount: 1, pSwapchains: [swapchain], pImageIndices: [0] };
  written.add('vkQueuePresentKHR', { queue: QUEUE, pPresentInfo });
  const stage = VK.VK_PIPELINE_STAGE_HOST_BIT;
  written.submit([['vkCmdWaitEvents', { eventCount: 1, pEvents: [gate], srcStageMask: stage, dstStageMask: stage }]]);
  written.onDevice('vkWaitForPresentKHR', { swapchain, presentId: 7 });
  written.onDevice('vkSetEvent', { event: gate });
  expect((await written.play({ validate: false, waitLimit: 20 })).problems).toEqual([]);
});
