import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../../core/box.js';
import { type Interval, IntervalMap } from '../../../core/interval-map.js';
import type { ByteContents } from '../../byte-contents.js';
import { MadeStep } from '../../step.js';
import type { Written } from '../../written.js';
import { isInitial } from '../barriers.js';
import { Image } from '../image.js';
import { Buffer, Memory, type MemoryRange } from '../memory.js';
import type { Queue, VulkanObject } from '../objects.js';
import type { OwnObjects } from '../own-objects.js';
import { SetupWriter } from '../setup-writer.js';
import type { VulkanState } from '../state.js';
import { Work } from '../work.js';
import { partReadings, readingQueueOf } from './image-readings.js';
import { isPlain, LARGEST_READING, piecesOf, type Reading, uploadWork } from './reading.js';

/** The queue for reading an object back, if it can be. */
type QueueOf = (object: VulkanObject) => Queue | undefined;
/** A buffer over some memory. A byte lies `shift` further on in the buffer. */
type Holder = { readonly buffer: Buffer; readonly shift: number };

/** No buffer needs a greater alignment. */
const ALIGNMENT = 2 ** 16;
const TRANSFERS = VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT;

const takesBuffers = (memory: Memory): boolean =>
  !memory.dedicated && (memory.hostVisible || memory.device.bufferTypes.has(memory.typeIndex));

/** Each stretch of texels that a copy can reach, with the memory that it may lie in. */
function* stretchesOf(image: Image): Iterable<{ subresource: number; box: Box; places: readonly MemoryRange[] }> {
  const { sparse, layouts } = image;
  const [places, unmoved] = [sparse?.opaque.within() ?? image.placed, layouts.every(isInitial)];
  for (const [subresource, layout] of layouts.entries()) {
    if (isInitial(layout) && !unmoved) continue;
    for (const { box, place } of sparse?.blocks(subresource) ?? [])
      if (place) yield { subresource, box, places: [place] };
    if (sparse?.isOpaque(subresource) ?? true) yield { subresource, box: image.boxOf(subresource), places };
  }
}

/**
 * What was written through an image is read through it, since only one driver knows how its texels lie. The bytes of a
 * linear image are taken as they are where they can be, since the host may read them too. So are those of disjoint
 * planes, whose places may reach into their neighbours'.
 */
function throughImage(image: Image, covered: Map<ByteContents, IntervalMap<true>>, live: boolean): Reading[] {
  const queue = readingQueueOf(image);
  const reachable = ({ memory }: MemoryRange): boolean => takesBuffers(memory) || (memory.hostVisible && !live);
  const linear = image.info.tiling === VK.VK_IMAGE_TILING_LINEAR;
  const asBytes = (linear || image.disjoint) && !image.sparse && image.placed.every(reachable);
  if (!queue || asBytes) return [];
  const own = ({ value }: { value: Written }): boolean =>
    !isPlain(value) && value.by instanceof Work && value.by.layouts.has(image.arrangement);
  const parts = [...stretchesOf(image)].flatMap(({ places, ...part }) => {
    const replaces = places.flatMap(({ memory: { contents }, begin, end }) => {
      const found = contents.deviceWritten(begin, end).filter(own);
      if (!covered.has(contents)) covered.set(contents, new IntervalMap());
      for (const each of found) covered.get(contents)?.set(each.begin, each.end, true);
      return found.map(({ value }) => value);
    });
    return replaces.length ? { ...part, replaces } : [];
  });
  return partReadings(image, queue, parts);
}

/** With no holder, a buffer is made for the purpose. */
function byteReading(range: MemoryRange, written: Written, queue: Queue, holder: Holder | undefined): Reading {
  const { memory, begin, end } = range;
  const [size, phase] = [end - begin, begin % 8];
  const reach = (objects: OwnObjects): [buffer: number, offset: number] => {
    if (holder) return [holder.buffer.id, begin + holder.shift];
    const lead = begin % ALIGNMENT;
    return [objects.buffer(lead + size, TRANSFERS, memory.id, begin - lead), lead];
  };
  const copy = (commandBuffer: number, from: readonly number[], to: readonly number[]): Call[] => [
    vulkan.create('vkCmdCopyBuffer', {
      commandBuffer,
      srcBuffer: from[0],
      dstBuffer: to[0],
      regionCount: 1,
      pRegions: [{ srcOffset: from[1], dstOffset: to[1], size }],
    }),
  ];
  return {
    size,
    phase,
    queue,
    replaces: [written],
    copy: ({ commandBuffer, buffer, objects }, offset) => copy(commandBuffer, reach(objects), [buffer, offset]),
    upload: (clock, bytes) =>
      memory.hostVisible
        ? new MadeStep(clock, (setup) => setup.local(SetupWriter).hostWrite(memory, begin, bytes)).need(memory)
        : uploadWork(clock, queue, {
            target: holder?.buffer ?? memory,
            pieces: piecesOf(bytes, phase),
            commands: ({ commandBuffer, buffer, objects }, [offset]) =>
              copy(commandBuffer, [buffer, offset], reach(objects)),
          }),
  };
}

function holdersOf(buffers: readonly Buffer[]): Map<Memory, IntervalMap<Holder>> {
  const holders = new Map<Memory, IntervalMap<Holder>>();
  for (const buffer of buffers) {
    for (const { memory, begin, end, offset } of buffer.ranges()) {
      if (!holders.has(memory)) holders.set(memory, new IntervalMap());
      holders.get(memory)?.set(begin, end, { buffer, shift: offset - begin });
    }
  }
  return holders;
}

/** The readings of all that is tracked as bytes of memory. */
export function memoryReadings(state: VulkanState, queueOf: QueueOf): Reading[] {
  const { live } = state.tracker;
  const covered = new Map<ByteContents, IntervalMap<true>>();
  const images = state.all(Image).filter((image) => image.inMemory && queueOf(image));
  const readings = images.flatMap((image) => throughImage(image, covered, live));
  const allHolders = holdersOf(state.all(Buffer).filter(queueOf));
  const unreachable = new Set<Written>();
  for (const memory of state.all(Memory)) {
    const [queue, holders] = [queueOf(memory), allHolders.get(memory) ?? new IntervalMap<Holder>()];
    // A running program's memory is mapped by the recorder, so only the device can reach it for us.
    const direct = memory.hostVisible && !live;
    const read = ({ begin: first, end: last }: Interval, written: Written, holder?: Holder): void => {
      if (!queue || memory.isProtected || !(holder || direct || takesBuffers(memory))) unreachable.add(written);
      for (let begin = first; queue && begin < last; begin += LARGEST_READING) {
        const range = { memory, begin, end: Math.min(last, begin + LARGEST_READING) };
        const reading = byteReading(range, written, queue, holder);
        readings.push(direct ? { ...reading, copy: undefined, mapped: { memory: memory.id, offset: begin } } : reading);
      }
    };
    for (const { value: written, ...interval } of memory.contents.deviceWritten()) {
      if (isPlain(written)) continue;
      for (const { begin, end } of covered.get(memory.contents)?.gaps(interval.begin, interval.end) ?? [interval]) {
        for (const held of direct ? [] : holders.within(begin, end)) read(held, written, held.value);
        for (const gap of direct ? [{ begin, end }] : holders.gaps(begin, end)) read(gap, written);
      }
    }
  }
  return readings
    .map((reading) => ({ ...reading, replaces: reading.replaces.filter((written) => !unreachable.has(written)) }))
    .filter(({ replaces }) => replaces.length);
}
