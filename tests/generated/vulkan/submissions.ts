import type { Queue } from './device.js';
import { type Arguments, WHOLE_SIZE } from './encode-call.js';
import type { VulkanObject, World } from './world.js';

interface SemaphoreUse {
  readonly semaphore: VulkanObject;
  readonly value: number;
}

/**
 * One program's submissions to one device, and how far the host knows them to have come. Semaphores chain them across
 * queues, so each ends after all that came before it.
 */
export class Submissions {
  #submitted = 0;
  #completed = 0;
  #lastQueue?: Queue;
  /** Fences that are not yet waited for, by submission. */
  readonly #fences = new Map<number, VulkanObject>();
  readonly #spare = { Fence: [] as VulkanObject[], Semaphore: [] as VulkanObject[] };
  /** Binary semaphores that no submission waits for yet. */
  readonly #signalled: VulkanObject[] = [];
  /** The device signals `progress` and the host signals `gate`. Both take submission numbers as values. */
  readonly #timelines: { progress?: VulkanObject; gate?: VulkanObject } = {};
  readonly #marked: number[] = [];
  #blockedAt = 0;
  /** The next submission must wait for this. */
  #link?: SemaphoreUse;

  constructor(private readonly world: World) {}

  inFlight(object: VulkanObject): boolean {
    return object.lastUse > this.#completed;
  }

  /** Waits for the last submission that used the object, by whatever means there is. */
  settle(object: VulkanObject): void {
    if (!this.inFlight(object)) return;
    const { world } = this;
    if (world.inTail) throw new Error(`a frame's tail would wait for ${object.type}`);
    this.unblock();
    const fenced = [...this.#fences.keys()].find((number) => number >= object.lastUse);
    const marked = this.#marked.find((number) => number >= object.lastUse);
    if (fenced && !(marked && marked < fenced)) return void this.#waitFence(fenced);
    this.#completed = marked ?? this.#submitted;
    if (marked)
      world.vk('vkWaitSemaphores', {
        pWaitInfo: { pSemaphores: [this.#timelines.progress], pValues: [marked] },
        timeout: WHOLE_SIZE,
      });
    else if (world.dice.oneIn(4)) world.vk('vkDeviceWaitIdle');
    else world.vk('vkQueueWaitIdle', { queue: this.#lastQueue?.handle });
  }

  /** Waits for a fence, which may be many frames old. */
  waitAnyFence(): void {
    const number = this.world.dice.pick([...this.#fences.keys()]);
    if (!number) return;
    this.unblock();
    this.#waitFence(number);
  }

  /** The batch has waited for the whole device. */
  noteIdle(): void {
    this.#completed = this.#submitted;
  }

  /** Lets the submissions run that wait for the host. */
  unblock(): void {
    const pSignalInfo = { semaphore: this.#timelines.gate, value: this.#blockedAt };
    if (this.#blockedAt) this.world.vk('vkSignalSemaphore', { pSignalInfo });
    this.#blockedAt = 0;
  }

  /** Submits with a random choice of a wait, a signal and a fence. */
  submit(queue: Queue, commands: VulkanObject): void {
    const { dice, platform, inTail } = this.world;
    const waits = this.#follow(queue);
    const number = this.#begin(commands);
    const choice = dice.below(8);
    const mayBlock = inTail ? platform.blockedAtCut : platform.threads === 1;
    if (choice < 3 && this.#signalled.length && this.#mayUseBinary)
      waits.push({ semaphore: this.#signalled.pop() as VulkanObject, value: 0 });
    else if (choice === 3 && this.#marked.length && !waits.length)
      waits.push({ semaphore: this.#timeline('progress'), value: dice.pick(this.#marked) });
    // The older validation layer objects to a signal that passes several waits.
    else if (choice === 4 && mayBlock && !this.#blockedAt) {
      waits.push({ semaphore: this.#timeline('gate'), value: number });
      this.#blockedAt = number;
    }
    const signals = dice.oneIn(3) ? [this.#signal(number)] : [];
    for (const { semaphore, value } of signals) if (!value) this.#signalled.push(semaphore);
    const fence = dice.oneIn(3) ? this.#claim('Fence') : undefined;
    if (fence) this.#fences.set(number, fence);
    this.#send(queue, waits, [commands], signals, fence);
  }

  /** No queue orders these with its other work, so semaphores do. */
  bindSparse(resource: VulkanObject, binds: Arguments): void {
    const [queue] = this.world.device.queues;
    const waits = this.#follow(undefined);
    this.#link = this.#signal(this.#begin(resource), false);
    this.#lastQueue = queue;
    this.world.vk('vkQueueBindSparse', {
      queue: queue.handle,
      pBindInfo: [{ ...binds, ...semaphoresOf(waits, [this.#link]) }],
    });
    this.#recycle(waits);
  }

  /** A binary semaphore may not be waited for while the host holds up its signal. */
  get #mayUseBinary(): boolean {
    return !this.#blockedAt && !(this.world.inTail && this.world.platform.blockedAtCut);
  }

  #begin(object?: VulkanObject): number {
    this.#submitted++;
    for (const each of object?.closure() ?? []) each.lastUse = this.#submitted;
    return this.#submitted;
  }

  /** What puts the next submission to `queue` after the last. */
  #follow(queue: Queue | undefined): SemaphoreUse[] {
    let link = this.#link;
    if (!link && this.#lastQueue && this.#lastQueue !== queue) {
      link = this.#signal(this.#begin());
      this.#send(this.#lastQueue, [], [], [link]);
    }
    [this.#link, this.#lastQueue] = [undefined, queue];
    return link ? [link] : [];
  }

  #signal(number: number, binary = this.world.dice.oneIn(2)): SemaphoreUse {
    if (binary && this.#mayUseBinary) return { semaphore: this.#claim('Semaphore'), value: 0 };
    this.#marked.push(number);
    return { semaphore: this.#timeline('progress'), value: number };
  }

  #send(queue: Queue, waits: SemaphoreUse[], commands: VulkanObject[], signals: SemaphoreUse[], fence?: VulkanObject) {
    const staged = (uses: SemaphoreUse[]) => uses.map((use) => ({ ...use, stageMask: 'ALL_COMMANDS' }));
    const second = this.world.dice.oneIn(3);
    const batch = second
      ? {
          pWaitSemaphoreInfos: staged(waits),
          pCommandBufferInfos: commands.map((commandBuffer) => ({ commandBuffer })),
          pSignalSemaphoreInfos: staged(signals),
        }
      : {
          ...semaphoresOf(waits, signals),
          pWaitDstStageMask: waits.map(() => 'ALL_COMMANDS'),
          pCommandBuffers: commands,
        };
    this.world.vk(second ? 'vkQueueSubmit2' : 'vkQueueSubmit', { queue: queue.handle, pSubmits: [batch], fence });
    this.#recycle(waits);
  }

  #recycle(waits: SemaphoreUse[]): void {
    for (const { semaphore, value } of waits) {
      if (!value) this.#spare.Semaphore.push(Object.assign(semaphore, { lastUse: this.#submitted }));
    }
  }

  #claim(type: 'Fence' | 'Semaphore'): VulkanObject {
    const spare = this.#spare[type];
    const at = spare.findIndex((each) => !this.inFlight(each));
    if (at >= 0 && this.world.dice.oneIn(3)) this.world.destroy(spare.splice(at, 1)[0]);
    else if (at >= 0) return spare.splice(at, 1)[0];
    return this.world.reserve(type, {});
  }

  #timeline(name: 'progress' | 'gate'): VulkanObject {
    this.#timelines[name] ??= this.world.reserve('Semaphore', {
      pNext: { $: 'VkSemaphoreTypeCreateInfo', semaphoreType: 'TIMELINE' },
    });
    return this.#timelines[name];
  }

  #waitFence(number: number): void {
    const { world } = this;
    const fence = this.#fences.get(number) as VulkanObject;
    if (world.dice.oneIn(4)) world.vk('vkGetFenceStatus', { fence }, { until: 0 });
    else world.vk('vkWaitForFences', { pFences: [fence], waitAll: true, timeout: WHOLE_SIZE });
    world.vk('vkResetFences', { pFences: [fence] });
    this.#fences.delete(number);
    this.#spare.Fence.push(fence);
    this.#completed = Math.max(this.#completed, number);
  }
}

function semaphoresOf(waits: SemaphoreUse[], signals: SemaphoreUse[]): Arguments {
  const values = {
    $: 'VkTimelineSemaphoreSubmitInfo',
    pWaitSemaphoreValues: waits.map(({ value }) => value),
    pSignalSemaphoreValues: signals.map(({ value }) => value),
  };
  return {
    pNext: [...waits, ...signals].some(({ value }) => value) ? values : undefined,
    pWaitSemaphores: waits.map(({ semaphore }) => semaphore),
    pSignalSemaphores: signals.map(({ semaphore }) => semaphore),
  };
}
