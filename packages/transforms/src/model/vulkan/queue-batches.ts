import type { VkBindSparseInfo, VkSubmitInfo, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from './chain.js';

/** The value means nothing for a binary semaphore. */
export interface SemaphoreValue {
  readonly semaphore: number;
  readonly value: bigint;
}

export interface Batch {
  readonly waits: readonly SemaphoreValue[];
  readonly buffers: readonly number[];
  readonly signals: readonly SemaphoreValue[];
}

const paired = (semaphores: readonly number[] | null, values?: readonly bigint[] | null): SemaphoreValue[] =>
  semaphores?.map((semaphore, at) => ({ semaphore, value: values?.[at] ?? 0n })) ?? [];

function batchOf(info: VkSubmitInfo | VkBindSparseInfo): Batch {
  const values = linkOf(info as VkSubmitInfo, 'VkTimelineSemaphoreSubmitInfo');
  return {
    waits: paired(info.pWaitSemaphores, values?.pWaitSemaphoreValues),
    buffers: ('pCommandBuffers' in info && info.pCommandBuffers) || [],
    signals: paired(info.pSignalSemaphores, values?.pSignalSemaphoreValues),
  };
}

/** The work that a call gives to a queue, in one form for all such calls. `call` has its canonical name. */
export function queueWork(
  call: VulkanCall,
): { queue: number; batches: Batch[]; fences: readonly number[] } | undefined {
  switch (call.name) {
    case 'vkQueueSubmit':
      return { queue: call.args.queue, batches: call.args.pSubmits?.map(batchOf) ?? [], fences: [call.args.fence] };
    case 'vkQueueBindSparse':
      return { queue: call.args.queue, batches: call.args.pBindInfo?.map(batchOf) ?? [], fences: [call.args.fence] };
    case 'vkQueueSubmit2': {
      const batches = (call.args.pSubmits ?? []).map((info) => ({
        waits: info.pWaitSemaphoreInfos ?? [],
        buffers: info.pCommandBufferInfos?.map(({ commandBuffer }) => commandBuffer) ?? [],
        signals: info.pSignalSemaphoreInfos ?? [],
      }));
      return { queue: call.args.queue, batches, fences: [call.args.fence] };
    }
    case 'vkQueuePresentKHR': {
      const { queue, pPresentInfo } = call.args;
      const batches = [{ waits: paired(pPresentInfo.pWaitSemaphores), buffers: [], signals: [] }];
      return { queue, batches, fences: linkOf(pPresentInfo, 'VkSwapchainPresentFenceInfoEXT')?.pFences ?? [] };
    }
    default:
      return undefined;
  }
}
