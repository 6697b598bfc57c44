import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../model/vulkan/canonical.js';
import type { Queued, SyncObject, SyncObjects } from '../model/vulkan/sync-objects.js';
import type { Complain } from './checker.js';

const nameOf = ({ kind, id }: SyncObject, value: bigint): string =>
  `${kind} ${id}${kind === 'timeline semaphore' ? ` to reach ${value}` : ''}`;

/** Finds the waits at which a replay would hang. */
export class VulkanWaits {
  constructor(
    private readonly sync: SyncObjects,
    private readonly complain: Complain,
  ) {
    sync.onUnsignalled = (call, object) => this.#unmet(call, object, 0n);
  }

  /** Give it each call after the model has observed it. */
  check(given: Call): void {
    if (given.name.startsWith('vkCmd')) return;
    const call = canonical(given);
    if (call.name === 'vkGetEventStatus' && call.result === VK.VK_EVENT_SET)
      this.#await(given, [call.args.event], [1n], true);
    if (call.result !== VK.VK_SUCCESS) return;
    if (call.name === 'vkGetFenceStatus') this.#await(given, [call.args.fence], [], true);
    else if (call.name === 'vkWaitForFences') this.#await(given, call.args.pFences, [], call.args.waitAll !== 0);
    else if (call.name === 'vkGetSemaphoreCounterValue')
      this.#await(given, [call.args.semaphore], [call.args.pValue ?? 0n], true);
    else if (call.name === 'vkWaitSemaphores') {
      const { pSemaphores, pValues, flags } = call.args.pWaitInfo;
      this.#await(given, pSemaphores, pValues ?? [], !(flags & VK.VK_SEMAPHORE_WAIT_ANY_BIT));
    } else if (call.name === 'vkQueueWaitIdle') this.#drain((_, queue) => queue === call.args.queue);
    else if (call.name === 'vkDeviceWaitIdle') this.#drain(([{ object }]) => object.device === call.args.device);
  }

  finish(): void {
    this.#drain(() => true);
  }

  #unmet(call: Call, object: SyncObject, value: bigint): void {
    this.complain('wait', call, `it waits for ${nameOf(object, value)}, which nothing signals in time`);
  }

  /** Reports what holds up the chosen queues, and lets it through so that the fault is reported once. */
  #drain(chosen: (steps: readonly Queued[], queue: number) => boolean): void {
    for (;;) {
      const [wait] = [...this.sync.blocked].find(([queue, steps]) => chosen(steps, queue))?.[1] ?? [];
      if (!wait) return;
      this.#unmet(wait.call, wait.object, wait.value);
      this.sync.signal(wait.object, wait.value);
    }
  }

  #await(call: Call, ids: readonly number[] | null, values: readonly bigint[], all: boolean): void {
    const wanted = (ids ?? []).map((id, at) => ({ object: this.sync.get(id), value: values[at] ?? 1n }));
    // A wait takes its number when it returns, by when another thread, or for an event the device, may have reset it.
    const met = ({ object, value }: (typeof wanted)[number]): boolean =>
      !object || object.value >= value || (object.resetBy !== undefined && object.resetBy !== call.thread);
    if (!all && wanted.some(met)) return;
    for (const each of wanted) {
      this.#drain((steps) => !met(each) && steps.some(({ waits, object }) => !waits && object === each.object));
      if (!each.object || met(each)) continue;
      this.#unmet(call, each.object, each.value);
      this.sync.signal(each.object, each.value);
    }
  }
}
