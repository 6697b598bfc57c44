import { VK, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from './vulkan-structures.js';

const DEVICE = -1;

/** Knows which events, fences and queries may lose the state that the program saw, before a replay sees it. */
export class PassingStates {
  /** The thread that last reset each object, or `DEVICE` once a command does. */
  readonly #resetBy = new Map<number, number>();
  /** Events that a command waits for the host to set. */
  readonly #awaitedFromHost = new Set<number>();
  readonly #timelines = new Map<number, { awaited: bigint; promised: bigint }>();

  note(given: VulkanCall): void {
    const { thread } = given;
    const call = { name: vulkan.canonical(given.name), args: given.args } as VulkanCall;
    switch (call.name) {
      case 'vkCmdResetEvent':
      case 'vkCmdResetEvent2':
        this.#reset([call.args.event], DEVICE);
        break;
      case 'vkCmdResetQueryPool':
        this.#reset([call.args.queryPool], DEVICE);
        break;
      case 'vkResetEvent':
        this.#reset([call.args.event], thread);
        break;
      case 'vkResetQueryPool':
        this.#reset([call.args.queryPool], thread);
        break;
      case 'vkResetFences':
        this.#reset(call.args.pFences ?? [], thread);
        break;
      case 'vkCmdWaitEvents':
        this.#await(call.args.pEvents, [call.args]);
        break;
      case 'vkCmdWaitEvents2': {
        const barriers = (call.args.pDependencyInfos ?? []).flatMap((info) =>
          [info.pMemoryBarriers ?? [], info.pBufferMemoryBarriers ?? [], info.pImageMemoryBarriers ?? []].flat(),
        );
        this.#await(call.args.pEvents, barriers);
        break;
      }
      case 'vkDestroyEvent':
        this.#awaitedFromHost.delete(call.args.event);
        this.#resetBy.delete(call.args.event);
        break;
      case 'vkDestroyFence':
        this.#resetBy.delete(call.args.fence);
        break;
      default:
        this.#noteTimelines(call);
    }
  }

  mayPass(object: number, { thread }: VulkanCall): boolean {
    return (this.#resetBy.get(object) ?? thread) !== thread;
  }

  /** Whether submitted work may be waiting for a later call. */
  get mayBlock(): boolean {
    return this.#awaitedFromHost.size > 0 || [...this.#timelines.values()].some((each) => each.awaited > each.promised);
  }

  #reset(objects: readonly number[], by: number): void {
    for (const object of objects) if (this.#resetBy.get(object) !== DEVICE) this.#resetBy.set(object, by);
  }

  #await(events: readonly number[] | null, sources: readonly { readonly srcStageMask: number | bigint }[]): void {
    if (!sources.some(({ srcStageMask }) => BigInt(srcStageMask) & BigInt(VK.VK_PIPELINE_STAGE_HOST_BIT))) return;
    for (const event of events ?? []) this.#awaitedFromHost.add(event);
  }

  #noteTimelines(call: VulkanCall): void {
    const raise = (which: 'awaited' | 'promised', semaphore: number, value = 0n): void => {
      const timeline = this.#timelines.get(semaphore);
      if (timeline && value > timeline[which]) timeline[which] = value;
    };
    if (call.name === 'vkCreateSemaphore') {
      const type = linkOf(call.args.pCreateInfo, 'VkSemaphoreTypeCreateInfo');
      if (type?.semaphoreType !== VK.VK_SEMAPHORE_TYPE_TIMELINE) return;
      this.#timelines.set(call.args.pSemaphore ?? 0, { awaited: 0n, promised: type.initialValue as bigint });
    } else if (call.name === 'vkDestroySemaphore') {
      this.#timelines.delete(call.args.semaphore);
    } else if (call.name === 'vkSignalSemaphore') {
      raise('promised', call.args.pSignalInfo.semaphore, call.args.pSignalInfo.value);
    } else if (call.name === 'vkQueueSubmit2') {
      for (const batch of call.args.pSubmits ?? []) {
        for (const { semaphore, value } of batch.pWaitSemaphoreInfos ?? []) raise('awaited', semaphore, value);
        for (const { semaphore, value } of batch.pSignalSemaphoreInfos ?? []) raise('promised', semaphore, value);
      }
    } else if (call.name === 'vkQueueSubmit' || call.name === 'vkQueueBindSparse') {
      for (const batch of (call.name === 'vkQueueSubmit' ? call.args.pSubmits : call.args.pBindInfo) ?? []) {
        const values = linkOf(batch, 'VkTimelineSemaphoreSubmitInfo') as Record<string, bigint[] | null> | undefined;
        for (const [at, id] of (batch.pWaitSemaphores ?? []).entries())
          raise('awaited', id, values?.pWaitSemaphoreValues?.[at]);
        for (const [at, id] of (batch.pSignalSemaphores ?? []).entries())
          raise('promised', id, values?.pSignalSemaphoreValues?.[at]);
      }
    }
  }
}
