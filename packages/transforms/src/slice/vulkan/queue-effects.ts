import type { Call } from '@pvrcbn/format';
import { VK, type VkBindSparseInfo, type VkSubmitInfo } from '@pvrcbn/native-capture/vulkan';
import { CommandBuffer } from './command-buffers.js';
import type { EffectTable } from './effect-table.js';
import { linkOf } from './link-of.js';
import { Queue } from './objects.js';
import { type Batch, type Point, waitingBatch } from './queues.js';
import { bindSparse, bindsFirstMemory } from './sparse-binds.js';
import type { VulkanState } from './state.js';
import { Event, Fence, Semaphore } from './sync-objects.js';

type Ids = readonly number[] | null | undefined;
type Contents = Pick<Batch, 'waits' | 'signals' | 'recordings' | 'bind'>;

export function pointsOf(state: VulkanState, ids: Ids, values?: readonly bigint[] | null): Point[] {
  return (ids ?? []).flatMap((id, at): Point[] => {
    const semaphore = state.find(id, Semaphore);
    return semaphore ? [[semaphore, values?.[at] ?? 0n]] : [];
  });
}

export const fencesOf = (state: VulkanState, ids: Ids): Fence[] =>
  (ids ?? []).flatMap((id) => state.find(id, Fence) ?? []);

const recordingsOf = (state: VulkanState, ids: Ids): Batch['recordings'] =>
  (ids ?? []).flatMap((id) => state.find(id, CommandBuffer)?.recording ?? []);

function contentsOf(state: VulkanState, info: VkSubmitInfo | VkBindSparseInfo): Contents {
  const values = linkOf(info.pNext as VkSubmitInfo['pNext'], 'VkTimelineSemaphoreSubmitInfo');
  return {
    waits: pointsOf(state, info.pWaitSemaphores, values?.pWaitSemaphoreValues),
    signals: pointsOf(state, info.pSignalSemaphores, values?.pSignalSemaphoreValues),
    recordings: recordingsOf(state, 'pCommandBuffers' in info ? info.pCommandBuffers : null),
  };
}

function submit<Info>(
  state: VulkanState,
  call: Call,
  [count, list]: readonly [string, string],
  read: (info: Info) => Contents,
): void {
  const { queue, fence } = call.args as { queue: number; fence: number };
  const infos = (call.args[list] ?? []) as readonly Info[];
  const batches = infos.map((info, at): Batch => {
    const own = at === infos.length - 1 ? fence : 0;
    return {
      ...read(info),
      fences: fencesOf(state, [own]),
      alone: () => call.with({ [count]: 1, [list]: [info], fence: own }),
    };
  });
  state.queues.submit(
    state.find(queue, Queue),
    batches.length ? batches : [waitingBatch(queue, [], fencesOf(state, [fence]))],
  );
}

function reach(state: VulkanState, points: readonly Point[]): void {
  for (const [semaphore, value] of points) if (value > semaphore.value) semaphore.signal(value);
  state.queues.advance();
}

function fencesDone(state: VulkanState, ids: Ids): void {
  const fences = fencesOf(state, ids);
  state.queues.force((_, batches) => batches.some((batch) => batch.fences.some((fence) => fences.includes(fence))));
}

const succeeded = (call: Call): boolean => call.result === VK.VK_SUCCESS;

export const QUEUE_EFFECTS: EffectTable<VulkanState> = {
  vkQueueSubmit: (_, state, call) =>
    submit(state, call, ['submitCount', 'pSubmits'], (info: VkSubmitInfo) => contentsOf(state, info)),
  vkQueueSubmit2({ pSubmits }, state, call) {
    submit(state, call, ['submitCount', 'pSubmits'], (info: NonNullable<typeof pSubmits>[number]) => {
      const points = (infos: typeof info.pWaitSemaphoreInfos): Point[] =>
        (infos ?? []).flatMap(({ semaphore, value }) => pointsOf(state, [semaphore], [value]));
      const recordings = recordingsOf(
        state,
        info.pCommandBufferInfos?.map(({ commandBuffer }) => commandBuffer),
      );
      return { waits: points(info.pWaitSemaphoreInfos), signals: points(info.pSignalSemaphoreInfos), recordings };
    });
  },
  vkQueueBindSparse({ queue }, state, call) {
    submit(state, call, ['bindInfoCount', 'pBindInfo'], (info: VkBindSparseInfo) => {
      const bind = (): void => bindSparse(state, queue, info);
      if (!bindsFirstMemory(state, info)) return { ...contentsOf(state, info), bind };
      bind();
      return contentsOf(state, info);
    });
  },
  vkQueueWaitIdle: ({ queue }, state) => state.queues.force(({ id }) => id === queue),
  vkDeviceWaitIdle: ({ device }, state) => state.queues.force((queue) => queue.device.id === device),

  vkCreateFence({ pCreateInfo, pFence }, state) {
    const fence = state.made(pFence, Fence);
    fence.signalled = fence.createdSignalled = (pCreateInfo.flags & VK.VK_FENCE_CREATE_SIGNALED_BIT) !== 0;
  },
  vkResetFences({ pFences }, state) {
    for (const fence of fencesOf(state, pFences)) fence.signalled = false;
  },
  vkGetFenceStatus: ({ fence }, state, call) => succeeded(call) && fencesDone(state, [fence]),
  vkWaitForFences: ({ pFences, fenceCount, waitAll }, state, call) =>
    succeeded(call) && (waitAll || fenceCount === 1) && fencesDone(state, pFences),

  vkCreateSemaphore({ pCreateInfo, pSemaphore }, state) {
    const [semaphore, type] = [
      state.made(pSemaphore, Semaphore),
      linkOf(pCreateInfo.pNext, 'VkSemaphoreTypeCreateInfo'),
    ];
    semaphore.timeline = type?.semaphoreType === VK.VK_SEMAPHORE_TYPE_TIMELINE;
    semaphore.value = semaphore.initialValue = type?.initialValue ?? 0n;
  },
  vkSignalSemaphore: ({ pSignalInfo: { semaphore, value } }, state) =>
    reach(state, pointsOf(state, [semaphore], [value])),
  vkGetSemaphoreCounterValue: ({ semaphore, pValue }, state) =>
    reach(state, pointsOf(state, [semaphore], [pValue ?? 0n])),
  vkWaitSemaphores({ pWaitInfo: { flags, semaphoreCount, pSemaphores, pValues } }, state, call) {
    if (succeeded(call) && (!flags || semaphoreCount === 1)) reach(state, pointsOf(state, pSemaphores, pValues));
  },

  vkSetEvent({ event }, state) {
    state.find(event, Event)?.change(true);
    state.queues.advance();
  },
  vkResetEvent: ({ event }, state) => state.find(event, Event)?.change(false),
};
