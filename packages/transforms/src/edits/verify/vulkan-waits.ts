import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../vulkan/canonical.js';
import { type Gate, type Queued, QueueModel } from '../vulkan/queue-model.js';
import type { Complain } from './checker.js';

const nameOf = ({ kind, id }: Gate, value: bigint): string =>
  `${kind} ${id}${kind === 'timeline semaphore' ? ` to reach ${value}` : ''}`;

/** Finds the waits at which a replay would hang. */
export class VulkanWaits {
  readonly #model: QueueModel;

  constructor(private readonly complain: Complain) {
    this.#model = new QueueModel((call, gate) => this.#unmet(call, gate, 0n));
  }

  check(given: Call): void {
    this.#model.observe(given);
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
    else if (call.name === 'vkDeviceWaitIdle') this.#drain(([{ gate }]) => gate.device === call.args.device);
  }

  finish(): void {
    this.#drain(() => true);
  }

  #unmet(call: Call, gate: Gate, value: bigint): void {
    this.complain('wait', call, `it waits for ${nameOf(gate, value)}, which nothing signals in time`);
  }

  /** Reports what holds up the chosen queues, and lets it through so that the fault is reported once. */
  #drain(chosen: (steps: readonly Queued[], queue: number) => boolean): void {
    for (;;) {
      const [wait] = [...this.#model.blocked].find(([queue, steps]) => chosen(steps, queue))?.[1] ?? [];
      if (!wait) return;
      this.#unmet(wait.call, wait.gate, wait.value);
      this.#model.signal(wait.gate, wait.value);
    }
  }

  #await(call: Call, ids: readonly number[] | null, values: readonly bigint[], all: boolean): void {
    const wanted = (ids ?? []).map((id, at) => ({ gate: this.#model.gate(id), value: values[at] ?? 1n }));
    // A wait takes its number when it returns, by when another thread, or for an event the device, may have reset it.
    const met = ({ gate, value }: (typeof wanted)[number]): boolean =>
      !gate || gate.value >= value || (gate.resetBy !== undefined && gate.resetBy !== call.thread);
    if (!all && wanted.some(met)) return;
    for (const each of wanted) {
      this.#drain((steps) => !met(each) && steps.some(({ waits, gate }) => !waits && gate === each.gate));
      if (!each.gate || met(each)) continue;
      this.#unmet(call, each.gate, each.value);
      this.#model.signal(each.gate, each.value);
    }
  }
}
