import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Recording } from './command-buffers.js';
import { Execution } from './execution.js';
import type { Device, Queue } from './objects.js';
import type { VulkanState } from './state.js';
import { Event, type Fence, type Semaphore } from './sync-objects.js';

export type Point = readonly [semaphore: Semaphore, value: bigint];

/** One batch of a submit, a sparse bind or a present. */
export interface Batch {
  readonly waits: readonly Point[];
  readonly signals: readonly Point[];
  readonly recordings: readonly Recording[];
  readonly fences: readonly Fence[];
  /** Applies its sparse binds. */
  bind?(): void;
  /** A call that submits just this batch. */
  alone(): Call;
}

type EventCommand = VulkanCall<'vkCmdSetEvent' | 'vkCmdResetEvent' | 'vkCmdWaitEvents'>;

/** Runs each batch as soon as nothing that it waits for is missing. Until then, it and its queue are blocked. */
export class Queues {
  readonly blocked = new Map<Queue, Batch[]>();
  /** The same batches, in the order of their submission. A signal must be submitted before a binary wait for it. */
  readonly pending = new Set<Batch>();

  constructor(private readonly state: VulkanState) {}

  submit(queue: Queue | undefined, batches: readonly Batch[]): void {
    if (!queue) return;
    for (const { recordings } of batches) for (const recording of recordings) this.state.tracker.use(recording);
    for (const batch of batches) this.pending.add(batch);
    this.blocked.set(queue, [...(this.blocked.get(queue) ?? []), ...batches]);
    this.advance();
  }

  /** Call this when something has been signalled. */
  advance(): void {
    for (let moved = true; moved; ) {
      moved = false;
      for (const [queue, [first]] of this.blocked) {
        if (first && (this.#unmet(first).length || this.#unsetEvents(first).length)) continue;
        this.#runFirst(queue);
        moved = true;
      }
    }
  }

  /** The host saw these batches finish, so what they waited for came from outside the trace. */
  force(done: (queue: Queue, batches: readonly Batch[]) => boolean): void {
    for (const queue of this.blocked.keys()) {
      while (this.blocked.has(queue) && done(queue, this.blocked.get(queue) ?? [])) this.#runFirst(queue);
    }
    this.advance();
  }

  /** Whether any queue of the device is blocked. Waiting for it to be idle would then never end. */
  blocks(device: Device): boolean {
    return [...this.blocked.keys()].some((queue) => queue.device === device);
  }

  /** Host calls that let all blocked batches run. */
  release(): Call[] {
    const batches = [...this.pending];
    const values = new Map<Semaphore, bigint>();
    for (const [semaphore, value] of batches.flatMap((batch) => this.#unmet(batch))) {
      const signals = batches.flatMap((batch) => batch.signals).filter(([other]) => other === semaphore);
      // The host may not overtake a pending signal, and need not where that signal meets the wait.
      if (!semaphore.timeline || signals.some(([, pending]) => pending <= value)) continue;
      if (value > (values.get(semaphore) ?? 0n)) values.set(semaphore, value);
    }
    const events = new Set(batches.flatMap((batch) => this.#unsetEvents(batch)));
    return [
      ...[...values].map(([{ id, device }, value]) => {
        const extension = device.info.ppEnabledExtensionNames?.includes('VK_KHR_timeline_semaphore');
        return vulkan.create(extension ? 'vkSignalSemaphoreKHR' : 'vkSignalSemaphore', {
          device: device.id,
          pSignalInfo: { semaphore: id, value },
        });
      }),
      ...[...events].map(({ id, device }) => vulkan.create('vkSetEvent', { device: device.id, event: id })),
    ];
  }

  #unmet({ waits }: Batch): Point[] {
    const pending = (semaphore: Semaphore): boolean =>
      [...this.pending].some(({ signals }) => signals.some(([other]) => other === semaphore));
    return waits.filter(([semaphore, value]) =>
      semaphore.timeline ? semaphore.value < value : !semaphore.value && pending(semaphore),
    );
  }

  /** The events that the batch waits for the host to set. */
  #unsetEvents({ recordings }: Batch): Event[] {
    if (!recordings.some(({ waitsForEvents }) => waitsForEvents)) return [];
    const ownSets = new Set<number>();
    const unset: Event[] = [];
    const scan = (recording: Recording): void => {
      for (const [index, call] of [...recording.commands].entries()) {
        if (call.name === 'vkCmdExecuteCommands')
          for (const link of recording.links.get(index) ?? []) scan(link.recording);
        if (!/^vkCmd(Set|Wait)Event/.test(call.name)) continue;
        const { args } = call as EventCommand;
        if ('event' in args) ownSets.add(args.event);
        for (const id of 'pEvents' in args ? (args.pEvents ?? []) : []) {
          const event = this.state.find(id, Event);
          if (event && !event.signalled && !ownSets.has(id)) unset.push(event);
        }
      }
    };
    recordings.forEach(scan);
    return unset;
  }

  #runFirst(queue: Queue): void {
    const batches = this.blocked.get(queue) ?? [];
    const batch = batches.shift();
    if (!batches.length) this.blocked.delete(queue);
    if (!batch) return;
    this.pending.delete(batch);
    for (const [semaphore] of batch.waits) semaphore.consume();
    batch.bind?.();
    new Execution(this.state, queue).runAll(batch.recordings);
    for (const recording of batch.recordings) recording.spent = recording.oneTime;
    for (const [semaphore, value] of batch.signals) semaphore.signal(value);
    for (const fence of batch.fences) fence.signalled = true;
  }
}

/** A batch that only waits for binary semaphores. */
export function waitingBatch(queue: number, waits: readonly Point[], fences: readonly Fence[]): Batch {
  const pSubmits = [
    {
      waitSemaphoreCount: waits.length,
      pWaitSemaphores: waits.map(([{ id }]) => id),
      pWaitDstStageMask: waits.map(() => VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT),
    },
  ];
  const alone = (): Call => vulkan.create('vkQueueSubmit', { queue, submitCount: 1, pSubmits, fence: fences[0]?.id });
  return { waits, signals: [], recordings: [], fences, alone };
}
