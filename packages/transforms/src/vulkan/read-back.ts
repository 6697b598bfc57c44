import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Execute } from '../state/api-effects.js';
import type { Cut } from '../state/cut.js';
import { IntervalMap } from '../state/interval-map.js';
import { MadeStep, type Step } from '../state/step.js';
import type { Written } from '../state/written.js';
import { fullBarrier, isInitial, transitions } from './barriers.js';
import { Image } from './image.js';
import { Buffer, Memory } from './memory.js';
import { Device, type Queue } from './objects.js';
import { SetupWriter, type Upload } from './setup-writer.js';
import type { VulkanState } from './state.js';
import { bufferUpload, footprint, imageUpload } from './transfer-effects.js';
import { Work } from './work.js';
import { DEFAULT_STAGING_BUDGET, stagingOffset, Workbench } from './workbench.js';

/** Contents to read back, which stand in for the work that wrote them. */
interface Reading {
  readonly size: number;
  readonly queue: Queue;
  readonly replaces: readonly Written[];
  /** Commands that copy the contents into a buffer. Without them, `mapped` says where they lie. */
  copy?(commandBuffer: number, buffer: number, offset: number): Call[];
  readonly mapped?: { readonly memory: number; readonly offset: number };
  upload(bytes: Uint8Array): Step;
}

const LARGEST_READING = 4 * 2 ** 20;
const piecesOf = (bytes: Uint8Array): Upload['pieces'] => [
  { size: bytes.length, read: async (from, to) => bytes.subarray(from, to) },
];

const isPlain = ({ by }: Written): boolean => by instanceof Work && by.plain;

function uploadWork(state: VulkanState, queue: Queue, upload: Upload): Work {
  const work = new Work(state.tracker, queue.device, queue);
  work.upload = upload;
  return work.need(queue).need(upload.target);
}

function* imageReadings(state: VulkanState, image: Image, queue: Queue): Iterable<Reading> {
  const all = [...image.contents]
    .map(([subresource, contents]) => [subresource, contents.read()] as const)
    .sort(([a], [b]) => a - b);
  const written = all.filter(([, writers]) => writers.length);
  if (
    written.every(([, writers]) => writers.every(isPlain)) ||
    written.some(([each]) => isInitial(image.layouts[each]))
  )
    return;
  const { layouts } = image;
  const perAspect = layouts.length / image.aspects.length;
  for (const [subresource, replaces] of written) {
    const { block, mip, layer, extent } = image.partAt(subresource);
    const imageSubresource = { aspectMask: block.aspect, mipLevel: mip, baseArrayLayer: layer, layerCount: 1 };
    const region = {
      bufferRowLength: 0,
      bufferImageHeight: 0,
      imageSubresource,
      imageOffset: { x: 0, y: 0, z: 0 },
      imageExtent: extent,
    };
    // Depth and stencil change layout together, unless the program has parted them.
    const moves = (at: number): boolean =>
      at % perAspect === subresource % perAspect && layouts[at] === layouts[subresource];
    yield {
      size: footprint(block, extent).size,
      queue,
      replaces,
      copy(commandBuffer, dstBuffer, bufferOffset) {
        const srcImageLayout = VK.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
        const readable = layouts.map((layout, at) => (moves(at) ? srcImageLayout : layout));
        return [
          fullBarrier(commandBuffer, transitions(image, layouts, readable)),
          vulkan.create('vkCmdCopyImageToBuffer', {
            commandBuffer,
            srcImage: image.id,
            srcImageLayout,
            dstBuffer,
            regionCount: 1,
            pRegions: [{ ...region, bufferOffset }],
          }),
          fullBarrier(commandBuffer, transitions(image, readable, layouts)),
        ];
      },
      upload(bytes) {
        const layout = VK.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
        const work = uploadWork(state, queue, imageUpload(image, layout, [region], piecesOf(bytes)));
        const writable = layouts.map((_, at) => (moves(at) ? layout : VK.VK_IMAGE_LAYOUT_UNDEFINED));
        work.layouts.set(image.arrangement, { image, before: writable, after: writable });
        return work;
      },
    };
  }
}

function* memoryReadings(
  state: VulkanState,
  memory: Memory,
  buffers: readonly Buffer[],
  queue: Queue,
): Iterable<Reading> {
  const holders = new IntervalMap<{ buffer: Buffer; shift: number }>();
  for (const buffer of buffers) {
    for (const range of buffer.ranges())
      if (range.memory === memory) holders.set(range.begin, range.end, { buffer, shift: range.offset - range.begin });
  }
  // A running program's memory can only be reached through its buffers.
  const direct = memory.hostVisible && !state.tracker.live;
  const intervals = memory.contents.deviceWritten();
  const unreachable = new Set(
    direct ? [] : intervals.filter(({ begin, end }) => holders.gaps(begin, end).length).map(({ value }) => value),
  );
  for (const { begin: first, end: last, value } of intervals.filter(
    (each) => !unreachable.has(each.value) && !isPlain(each.value),
  )) {
    for (const piece of direct ? [{ begin: first, end: last, value: undefined }] : holders.within(first, last)) {
      for (let begin = piece.begin; begin < piece.end; begin += LARGEST_READING) {
        const [size, holder] = [Math.min(LARGEST_READING, piece.end - begin), piece.value];
        const upload = (bytes: Uint8Array): Step =>
          memory.hostVisible || !holder
            ? new MadeStep(state.tracker, (setup) => setup.local(SetupWriter).hostWrite(memory, begin, bytes)).need(
                memory,
              )
            : uploadWork(state, queue, bufferUpload(holder.buffer, [begin + holder.shift], piecesOf(bytes)));
        const copy = (commandBuffer: number, dstBuffer: number, dstOffset: number): Call[] => [
          vulkan.create('vkCmdCopyBuffer', {
            commandBuffer,
            srcBuffer: holder?.buffer.id,
            dstBuffer,
            regionCount: 1,
            pRegions: [{ srcOffset: begin + (holder?.shift ?? 0), dstOffset, size }],
          }),
        ];
        yield {
          size,
          queue,
          replaces: [value],
          upload,
          ...(holder ? { copy } : { mapped: { memory: memory.id, offset: begin } }),
        };
      }
    }
  }
}

/** Calls that fetch each reading's bytes, in order, and leave no trace of themselves. */
function* planFor(bench: Workbench, readings: readonly Reading[]): Iterable<Call> {
  const device = bench.device.id;
  yield vulkan.create('vkDeviceWaitIdle', { device });
  for (let at = 0; at < readings.length; ) {
    const { mapped, size, queue } = readings[at];
    if (mapped) {
      yield vulkan.create('carbonFetchMemory', { device, ...mapped, size });
      at++;
      continue;
    }
    const group: [Reading, number][] = [];
    let used = 0;
    for (
      ;
      readings[at]?.copy &&
      readings[at].queue === queue &&
      (!used || used + readings[at].size <= DEFAULT_STAGING_BUDGET);
      at++
    ) {
      group.push([readings[at], stagingOffset(used)]);
      used = stagingOffset(used) + readings[at].size;
    }
    yield* bench.reserve(used, DEFAULT_STAGING_BUDGET);
    const { buffer = 0, memory = 0 } = bench.staging ?? {};
    yield* bench.run(queue, (commandBuffer) => [
      fullBarrier(commandBuffer),
      ...group.flatMap(([reading, offset]) => reading.copy?.(commandBuffer, buffer, offset) ?? []),
    ]);
    for (const [reading, offset] of group)
      yield vulkan.create('carbonFetchMemory', { device, memory, offset, size: reading.size });
  }
  yield* bench.destroy();
}

/** Reads back what the device has written, and lets uploads of it take the place of that work in the cut. */
export async function readBack(state: VulkanState, cut: Cut, execute: Execute): Promise<void> {
  const now = state.tracker.tick();
  const blocked = new Set([...state.queues.blocked.keys()].map(({ device }) => device));
  let lastId = state.tracker.lastId;
  const plan: Call[] = [];
  const readings: Reading[] = [];
  for (const device of state.all(Device)) {
    const queue = device.mainQueue;
    if (blocked.has(device))
      cut.notes.push(`${device} had work waiting for the host, so nothing of it could be read back`);
    if (!queue || blocked.has(device)) continue;
    const own = <T extends Image | Buffer | Memory>(objects: T[]): T[] =>
      objects.filter((each) => each.device === device && each.usableAt(now));
    const images = [...new Map(own(state.all(Image)).map((image) => [image.contents, image])).values()];
    const buffers = own(state.all(Buffer));
    const mine = [
      ...own(state.all(Memory)).flatMap((memory) =>
        memory.contents.deviceWritten().length ? [...memoryReadings(state, memory, buffers, queue)] : [],
      ),
      ...images
        .filter(({ bakeable }) => bakeable)
        .flatMap((image) => [...imageReadings(state, image, image.queue ?? queue)]),
    ];
    if (mine.length) for (const call of planFor(new Workbench(device, () => ++lastId), mine)) plan.push(call);
    for (const reading of mine) readings.push(reading);
  }
  const fetched = readings.length ? await execute(plan) : [];
  for (const [at, reading] of readings.entries()) {
    if (fetched[at]?.length !== reading.size) throw new Error(`the device did not return ${reading.replaces[0]}`);
    const upload = reading.upload(fetched[at]);
    for (const written of reading.replaces) cut.replace(written, upload);
  }
}
