import { VK } from '@pvrcbn/native-capture/vulkan';
import { copyBuffer, QUEUE, WrittenCalls } from './written-calls.js';

const stageMask = VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

/**
 * Polls that succeeded in a recording, each placed where its state is sure to have passed. `read` is called for five
 * bytes that hold 1 to 5 if the wait for the last event did not end early.
 */
export function pollsForPassedStates(read: (written: WrittenCalls, memory: number) => void): WrittenCalls {
  const written = new WrittenCalls();
  const [event, gate] = [written.create('Event', {}), written.create('Event', {})];
  const pulse = [
    ['vkCmdSetEvent', { event, stageMask }],
    ['vkCmdResetEvent', { event, stageMask }],
  ];
  const pollEvent = () => written.onDevice('vkGetEventStatus', { event }, VK.VK_EVENT_SET);
  written.run(pulse);
  pollEvent();

  const swapchain = written.newId();
  const image = { imageFormat: VK.VK_FORMAT_B8G8R8A8_UNORM, imageExtent: { width: 4, height: 4 }, imageArrayLayers: 1 };
  written.onDevice('vkCreateSwapchainKHR', { pCreateInfo: image, pSwapchain: swapchain });
  const pNext = [{ $type: 'VkPresentIdKHR', swapchainCount: 1, pPresentIds: [7n] }];
  const pPresentInfo = { pNext, swapchainCount: 1, pSwapchains: [swapchain], pImageIndices: [0] };

  // The queue then waits for the host, so it never finishes before the poll and the wait for the present do.
  written.run(pulse);
  written.add('vkQueuePresentKHR', { queue: QUEUE, pPresentInfo });
  const fromHost = { srcStageMask: VK.VK_PIPELINE_STAGE_HOST_BIT, dstStageMask: stageMask };
  written.submit([['vkCmdWaitEvents', { eventCount: 1, pEvents: [gate], ...fromHost }]]);
  pollEvent();
  written.onDevice('vkWaitForPresentKHR', { swapchain, presentId: 7 });
  written.onDevice('vkSetEvent', { event: gate });
  written.add('vkQueueWaitIdle', { queue: QUEUE });

  const queryPool = written.create('QueryPool', { queryType: VK.VK_QUERY_TYPE_TIMESTAMP, queryCount: 1 });
  const reset = ['vkCmdResetQueryPool', { queryPool, queryCount: 1 }];
  written.run([reset, ['vkCmdWriteTimestamp', { queryPool, pipelineStage: 1 }], reset]);
  const results = { queryPool, queryCount: 1, dataSize: 4, pData: new Uint8Array(4), stride: 4 };
  written.onDevice('vkGetQueryPoolResults', results, VK.VK_SUCCESS);

  const fence = written.create('Fence', { flags: VK.VK_FENCE_CREATE_SIGNALED_BIT });
  written.onDevice('vkResetFences', { fenceCount: 1, pFences: [fence] });
  written.calls.push(written.calls.pop().at({ thread: 1 }));
  written.onDevice('vkGetFenceStatus', { fence }, VK.VK_SUCCESS);

  const memory = written.memory(8192);
  const [from, to] = [0, 4096].map((offset) => written.buffer(memory, offset, 64));
  written.write(memory, 0, [1, 2, 3, 4, 5]);
  written.submit([copyBuffer(from, to, 5), ...pulse]);
  pollEvent();
  read(written, memory);
  return written;
}
