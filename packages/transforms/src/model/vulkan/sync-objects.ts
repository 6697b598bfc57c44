import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../../core/handles.js';
import { canonical } from './canonical.js';
import { linkOf } from './chain.js';
import { queueWork, type SemaphoreValue } from './queue-batches.js';

/** A semaphore, a fence or an event. The last two are signalled at 1, and a binary semaphore counts its signals. */
export interface SyncObject {
  readonly id: number;
  readonly kind: 'timeline semaphore' | 'semaphore' | 'fence' | 'event';
  readonly device: number;
  value: bigint;
  /** For a binary semaphore: how many signals have been submitted, and how many of them a wait has taken. */
  promised: bigint;
  taken: bigint;
  /** For a fence: who reset it last. For an event: -1 if it has been set since the host reset it. */
  resetBy?: number;
}

/** To wait until an object reaches a value, or to give it that value. */
export interface SyncOperation {
  readonly waits: boolean;
  readonly object: SyncObject;
  readonly value: bigint;
}

/** A step that has been submitted. */
export interface Queued extends SyncOperation {
  readonly call: Call;
}

const EVENT_COMMANDS = /^vkCmd(SetEvent|ResetEvent|WaitEvents|ExecuteCommands)/;

/** Runs each queue's waits and signals as early as they can run, to find those that nothing lets through. */
export class SyncObjects {
  readonly #objects = new Map<number, SyncObject>();
  readonly #queues = new Map<number, Queued[]>();
  readonly #recorded = new Map<number, SyncOperation[]>();

  /** Told of a wait for a binary semaphore that has no signal to take. */
  onUnsignalled?: (call: Call, object: SyncObject) => void;

  forget(id: number): void {
    this.#objects.delete(id);
    this.#recorded.delete(id);
  }

  get(id: number): SyncObject | undefined {
    return this.#objects.get(id);
  }

  /** What has not run on each queue. The first step of each is a wait. */
  get blocked(): ReadonlyMap<number, readonly Queued[]> {
    return this.#queues;
  }

  /** Signals from the host, and runs what was waiting. */
  signal(object: SyncObject | undefined, value: bigint): void {
    if (object) this.#set(object, value);
    this.#advance();
  }

  observe(given: Call): void {
    if (given.name.startsWith('vkCmd')) {
      if (EVENT_COMMANDS.test(given.name)) this.#record(canonical(given));
      return;
    }
    const call = canonical(given);
    const work = queueWork(call);
    if (typeof call.result === 'number' && call.result < 0 && call.name !== 'vkQueuePresentKHR') return;
    if (!work) {
      this.#onHost(call, given.thread);
      return;
    }
    const steps: SyncOperation[] = [];
    for (const { waits, buffers, signals } of work.batches) {
      for (const wait of waits) steps.push(...this.#semaphoreStep(wait, true, given));
      for (const buffer of buffers) for (const step of this.#recorded.get(buffer) ?? []) steps.push(step);
      for (const signal of signals) steps.push(...this.#semaphoreStep(signal, false, given));
    }
    for (const fence of work.fences) steps.push(...this.#step(fence, false, 1n));
    const queue = this.#queues.get(work.queue) ?? [];
    for (const step of steps) queue.push({ ...step, call: given });
    this.#queues.set(work.queue, queue);
    this.#advance();
  }

  #step(id: number, waits: boolean, value: bigint): SyncOperation[] {
    const object = this.#objects.get(id);
    return object ? [{ waits, object, value }] : [];
  }

  #semaphoreStep({ semaphore, value }: SemaphoreValue, waits: boolean, call: Call): SyncOperation[] {
    const object = this.#objects.get(semaphore);
    if (object?.kind !== 'semaphore') return this.#step(semaphore, waits, value);
    if (!waits) return [{ waits, object, value: ++object.promised }];
    if (object.taken === object.promised) this.onUnsignalled?.(call, object);
    object.taken = object.promised;
    return [{ waits, object, value: object.taken }];
  }

  #record(call: VulkanCall): void {
    let steps: SyncOperation[];
    if (call.name === 'vkCmdExecuteCommands') {
      steps = call.args.pCommandBuffers?.flatMap((buffer) => this.#recorded.get(buffer) ?? []) ?? [];
    } else if (call.name === 'vkCmdWaitEvents' || call.name === 'vkCmdWaitEvents2') {
      steps = call.args.pEvents?.flatMap((event) => this.#step(event, true, 1n)) ?? [];
    } else if ('event' in call.args) {
      steps = this.#step(call.args.event, false, call.name.startsWith('vkCmdSet') ? 1n : 0n);
    } else return;
    const { commandBuffer } = call.args as { commandBuffer: number };
    const recorded = this.#recorded.get(commandBuffer) ?? [];
    for (const step of steps) recorded.push(step);
    this.#recorded.set(commandBuffer, recorded);
  }

  #create(id: number | null, kind: SyncObject['kind'], device: number, value = 0n): void {
    if (id) this.#objects.set(id, { id, kind, device, value, promised: 0n, taken: 0n });
  }

  #reset(id: number, thread: number): void {
    Object.assign(this.#objects.get(id) ?? {}, { value: 0n, resetBy: thread });
  }

  #acquire({ semaphore, fence }: { semaphore: number; fence: number }, result: number): void {
    if (result !== VK.VK_SUCCESS && result !== VK.VK_SUBOPTIMAL_KHR) return;
    const object = this.#objects.get(semaphore);
    if (object) this.signal(object, ++object.promised);
    this.signal(this.#objects.get(fence), 1n);
  }

  #onHost(call: VulkanCall, thread: number): void {
    // Something outside the trace may signal a shared semaphore or fence.
    if (/^vk(Import|Get)(Semaphore|Fence)Fd/.test(call.name)) forEachInput(call, (id) => this.#objects.delete(id));
    switch (call.name) {
      case 'vkCreateSemaphore': {
        const { device, pCreateInfo, pSemaphore } = call.args;
        const type = linkOf(pCreateInfo, 'VkSemaphoreTypeCreateInfo');
        if (type?.semaphoreType !== VK.VK_SEMAPHORE_TYPE_TIMELINE) this.#create(pSemaphore, 'semaphore', device);
        else this.#create(pSemaphore, 'timeline semaphore', device, type.initialValue);
        break;
      }
      case 'vkCreateFence': {
        const { device, pCreateInfo, pFence } = call.args;
        this.#create(pFence, 'fence', device, BigInt(pCreateInfo.flags & VK.VK_FENCE_CREATE_SIGNALED_BIT));
        break;
      }
      case 'vkCreateEvent':
        this.#create(call.args.pEvent, 'event', call.args.device);
        break;
      case 'vkBeginCommandBuffer':
        this.#recorded.delete(call.args.commandBuffer);
        break;
      case 'vkResetFences':
        for (const fence of call.args.pFences ?? []) this.#reset(fence, thread);
        break;
      case 'vkResetEvent':
        this.#reset(call.args.event, thread);
        break;
      case 'vkSetEvent':
        this.signal(this.#objects.get(call.args.event), 1n);
        break;
      case 'vkSignalSemaphore':
        this.signal(this.#objects.get(call.args.pSignalInfo.semaphore), call.args.pSignalInfo.value);
        break;
      case 'vkAcquireNextImageKHR':
        this.#acquire(call.args, call.result);
        break;
      case 'vkAcquireNextImage2KHR':
        this.#acquire(call.args.pAcquireInfo, call.result);
        break;
    }
  }

  #set(object: SyncObject, value: bigint): void {
    if (object.kind === 'event' || value > object.value) object.value = value;
    if (object.kind === 'event' && value) object.resetBy = -1;
  }

  #advance(): void {
    for (let moved = true; moved; ) {
      moved = false;
      for (const [id, queue] of this.#queues) {
        let done = 0;
        for (const { waits, object, value } of queue) {
          if (waits && object.value < value) break;
          if (!waits) this.#set(object, value);
          done++;
        }
        moved ||= done > 0;
        queue.splice(0, done);
        if (!queue.length) this.#queues.delete(id);
      }
    }
  }
}
