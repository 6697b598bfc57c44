import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { IntervalMap } from '../../core/interval-map.js';
import type { Setup } from '../setup.js';
import { Step } from '../step.js';
import { fullBarrier, type ImageBarrier, isInitial, transitions } from './barriers.js';
import { descriptorWrites, staleSamplers, standInWrites } from './descriptor-writes.js';
import type { Binding, DescriptorSet } from './descriptors.js';
import type { Arrangement, Image, Layouts } from './image.js';
import type { Memory, MemoryRange } from './memory.js';
import type { Device, Queue, VulkanObject } from './objects.js';
import {
  DEFAULT_STAGING_BUDGET,
  type QueueId,
  type Staging,
  StagingContext,
  stagingOffset,
} from './staging-context.js';
import type { Work } from './work.js';

/** Known bytes on their way into a buffer or an image. */
export interface Upload {
  readonly target: VulkanObject;
  readonly pieces: readonly {
    readonly size: number;
    /** How far past a multiple of 8 it must be staged, so that the player finds the addresses in it. */
    readonly phase?: number;
    read(from: number, to: number): Promise<Uint8Array>;
  }[];
  /** The copy, given where each piece lies in the staging buffer. */
  commands(staging: Staging, offsets: readonly number[]): Iterable<Call>;
}

/** Work that will share one command buffer. Nothing is recorded until it is flushed. */
interface Batch {
  readonly context: StagingContext;
  readonly queue: QueueId;
  readonly commands: ((commandBuffer: number) => Iterable<Call>)[];
  readonly staged: { readonly offset: number; readonly piece: Upload['pieces'][number] }[];
  readonly touched: Map<Memory, IntervalMap<true>>;
  readonly bindings: Set<Binding>;
  stagedBytes: number;
}

/** VK_QUEUE_FAMILY_EXTERNAL. */
const EXTERNAL_FAMILY = 0xfffffffe;
const LARGEST_WRITE = 4 * 2 ** 20;

const writeMemory = (device: Device, memory: number, offset: number, data: Uint8Array): Call =>
  vulkan.create('carbonWriteMemory', { device: device.id, memory, offset, dataSize: data.length, data });

function touch({ touched }: Batch, ranges: readonly MemoryRange[]): void {
  for (const { memory, begin, end } of ranges) {
    if (!touched.has(memory)) touched.set(memory, new IntervalMap());
    touched.get(memory)?.set(begin, end, true);
  }
}

/** Turns kept work into submits. It follows the layouts and descriptors that the set-up has so far brought about. */
export class SetupWriter {
  readonly #contexts = new Map<Device, StagingContext>();
  readonly #layouts = new Map<Arrangement, Layouts>();
  readonly #bindings = new Map<DescriptorSet, Map<number, Binding>>();
  readonly #budget: number;
  #batch: Batch | undefined;
  /** Calls that must wait for the batch, and the bytes that they will free. */
  #after = { calls: [] as Call[], bytes: 0 };

  constructor(private readonly setup: Setup) {
    this.#budget = setup.options.stagingBudget ?? DEFAULT_STAGING_BUDGET;
  }

  async *work(work: Work): AsyncIterable<Call> {
    const { upload } = work;
    for (const { set, number, binding } of work.bindings) yield* this.describe(set, [[number, binding]], work.order);
    const size = upload?.pieces.reduce((total, piece) => stagingOffset(total, piece.phase) + piece.size, 0) ?? 0;
    if (size && stagingOffset(this.#batch?.stagedBytes ?? 0) + size > this.#budget) yield* this.flush();
    // Lavapipe 22 crashes if a query begins after a dispatch whose constants were also pushed to graphics stages.
    if (work.queries.length && this.#batch?.bindings.size) yield* this.flush();
    const barriers = [...work.layouts.values()].flatMap(({ image, before, after }) =>
      this.#move(image, before, after, work.queue),
    );
    if (work.onHost) {
      if (barriers.length)
        yield* this.add(work.device, work.queue, (commandBuffer) => [fullBarrier(commandBuffer, barriers)]);
      yield* this.flush();
      return yield* work.commands;
    }
    const offsets: number[] = [];
    const batch: Batch = yield* this.add(work.device, work.queue, function* (commandBuffer) {
      for (const range of work.queries) yield vulkan.create('vkCmdResetQueryPool', { commandBuffer, ...range });
      yield fullBarrier(commandBuffer, barriers);
      if (upload) return yield* upload.commands(batch.context.stagingFor(commandBuffer), offsets);
      for (const log of [work.state, work.commands]) for (const call of log) yield movedTo(commandBuffer, call);
    });
    for (const piece of upload?.pieces ?? []) {
      const offset = stagingOffset(batch.stagedBytes, piece.phase);
      offsets.push(offset);
      batch.staged.push({ offset, piece });
      batch.stagedBytes = offset + piece.size;
    }
    for (const { binding } of work.bindings) batch.bindings.add(binding);
    touch(batch, work.touched);
  }

  /** Adds commands to the batch. Unless `counts` is false, they count as one towards its size. */
  async *add(
    device: Device,
    given: Queue | undefined,
    commands: Batch['commands'][number],
    counts = true,
  ): AsyncGenerator<Call, Batch> {
    const context = this.#context(device);
    const queue = given ?? (yield* iterate(context.ownQueue()));
    const limit = device.description?.pProperties.limits.maxMemoryAllocationCount ?? 4096;
    const most = this.setup.options.batchSize ?? Math.max(1, Math.floor(limit / 100));
    if (this.#batch?.queue.id !== queue.id || (counts && this.#batch.commands.length >= most)) yield* this.flush();
    this.#batch ??= {
      context,
      queue,
      commands: [],
      staged: [],
      touched: new Map(),
      bindings: new Set(),
      stagedBytes: 0,
    };
    this.#batch.commands.push(commands);
    return this.#batch;
  }

  async *layOut(image: Image, queue: Queue | undefined, layouts: Layouts): AsyncIterable<Call> {
    const barriers = this.#move(image, layouts, layouts, queue);
    if (!barriers.length) return;
    const batch = yield* this.add(
      image.device,
      queue,
      (commandBuffer) => [fullBarrier(commandBuffer, barriers)],
      false,
    );
    touch(batch, image.placed);
  }

  /** Brings bindings of a set up to date. Of the entries that were stale at `order`, only samplers are written. */
  async *describe(
    set: DescriptorSet,
    bindings: Iterable<readonly [number, Binding]>,
    order: number,
  ): AsyncIterable<Call> {
    const current = this.#bindings.get(set) ?? new Map<number, Binding>();
    const changed = [...bindings].filter(([number, binding]) => current.get(number) !== binding);
    if (changed.some(([number]) => this.#batch?.bindings.has(current.get(number) as Binding))) yield* this.flush();
    for (const [number, binding] of changed) current.set(number, binding);
    this.#bindings.set(set, current);
    const writes = changed.flatMap(([number, binding]) => descriptorWrites(set.id, number, binding, order));
    for (const [number, binding] of changed) {
      const stale = staleSamplers(binding, order);
      if (!stale.length) continue;
      const standIn = yield* iterate(this.#context(set.device).standIn());
      for (const write of standInWrites(set.id, number, stale, standIn)) writes.push(write);
    }
    if (!writes.length) return;
    yield vulkan.create('vkUpdateDescriptorSets', {
      device: set.device.id,
      descriptorWriteCount: writes.length,
      pDescriptorWrites: writes,
    });
  }

  async *hostWrite(memory: Memory, offset: number, bytes: Uint8Array): AsyncIterable<Call> {
    if (this.#batch?.touched.get(memory)?.overlaps(offset, offset + bytes.length)) yield* this.flush();
    yield writeMemory(memory.device, memory.id, offset, bytes);
  }

  /** For a call that destroys something which the batch may use. */
  async *afterBatch(call: Call, freedBytes: number): AsyncIterable<Call> {
    this.#after.calls.push(call);
    this.#after.bytes += freedBytes;
    if (!this.#batch || this.#after.bytes > this.#budget) yield* this.flush();
  }

  async *flush(): AsyncIterable<Call> {
    const [batch, { calls }] = [this.#batch, this.#after];
    this.#batch = undefined;
    this.#after = { calls: [], bytes: 0 };
    if (batch) {
      const { context } = batch;
      yield* context.reserve(batch.stagedBytes, this.#budget);
      for (const { offset, piece } of batch.staged) {
        for (let from = 0; from < piece.size; from += LARGEST_WRITE) {
          const bytes = await piece.read(from, Math.min(piece.size, from + LARGEST_WRITE));
          yield writeMemory(context.device, context.staging?.memory ?? 0, offset + from, bytes);
        }
      }
      yield* context.run(batch.queue, function* (commandBuffer) {
        for (const commands of batch.commands) yield* commands(commandBuffer);
      });
    }
    yield* calls;
  }

  /** Runs what is left, and destroys the set-up's own objects. */
  async *finish(): AsyncIterable<Call> {
    yield* this.flush();
    for (const context of this.#contexts.values()) yield* context.destroy();
  }

  /** The id of a queue of the device. */
  *queueOf(device: Device, given: Queue | undefined): Generator<Call, number> {
    return (given ?? (yield* this.#context(device).ownQueue())).id;
  }

  #context(device: Device): StagingContext {
    if (!this.#contexts.has(device)) this.#contexts.set(device, new StagingContext(device, () => this.setup.freshId()));
    return this.#contexts.get(device) as StagingContext;
  }

  /** Barriers that bring an image to `before`. The commands that follow them leave it in `after`. */
  #move(image: Image, before: Layouts, after: Layouts, queue: Queue | undefined): ImageBarrier[] {
    const now = this.#layouts.get(image.arrangement) ?? image.initialLayouts;
    if (now === before && now === after) return [];
    this.#layouts.set(
      image.arrangement,
      after.some(isInitial) ? after.map((layout, at) => (isInitial(layout) ? now[at] : layout)) : after,
    );
    const { importedIn: oldLayout } = image;
    if (oldLayout === undefined || !queue) return transitions(image, now, before);
    // A transition from the undefined layout would discard what others wrote.
    const acquire = { oldLayout, srcQueueFamilyIndex: EXTERNAL_FAMILY, dstQueueFamilyIndex: queue.family };
    return transitions(image, now, before).map((each) =>
      isInitial(each.oldLayout ?? 0) ? { ...each, ...acquire } : each,
    );
  }
}

async function* iterate<T>(calls: Generator<Call, T>): AsyncGenerator<Call, T> {
  for (let next = calls.next(); ; next = calls.next()) {
    if (next.done) return next.value;
    yield next.value;
  }
}

/** A command as part of another command buffer. It may be repeated, so it counts as added. */
export function movedTo(commandBuffer: number, call: Call): Call {
  const own =
    'stateCommandBuffer' in call.args ? { commandBuffer, stateCommandBuffer: commandBuffer } : { commandBuffer };
  return call.with(own).at({ number: null, thread: 0 });
}

/** A call that must not be made while earlier work is pending. */
export class AfterWork extends Step {
  override async *write(setup: Setup): AsyncIterable<Call> {
    yield* setup.local(SetupWriter).flush();
    yield* super.write(setup);
  }
}
