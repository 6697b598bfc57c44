import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../../core/box.js';
import type { Clock } from '../../step.js';
import type { Written } from '../../written.js';
import { fullBarrier, isInitial, transitions } from '../barriers.js';
import type { Image, ImageContents } from '../image.js';
import type { Queue } from '../objects.js';
import { footprint, imageUpload } from '../transfer-effects.js';
import { isPlain, LARGEST_READING, piecesOf, type Reading, type Transfer, uploadWork } from './reading.js';
import { sampleTransfer } from './sample-transfer.js';

const [SOURCE, TARGET] = [VK.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL];
const DEPTH_STENCIL = VK.VK_IMAGE_ASPECT_DEPTH_BIT | VK.VK_IMAGE_ASPECT_STENCIL_BIT;

/** Texels of one subresource, and the writes that they stand for. */
export interface ImagePart {
  readonly subresource: number;
  readonly box: Box;
  readonly replaces: readonly Written[];
}

/** The queue on which an image can be read back, if there is one. Only a graphics queue copies depth or samples. */
export function readingQueueOf(image: Image): Queue | undefined {
  if (!image.bakeable) return undefined;
  const draws = image.info.samples > 1 || image.aspects[0].aspect & DEPTH_STENCIL;
  return [image.queue, image.device.mainQueue].find((queue) => queue && (!draws || queue.draws));
}

function plainTransfer(image: Image, subresource: number, [x, y, z, right, bottom, back]: Box): Transfer {
  const { block, mip, layer } = image.partAt(subresource);
  const region = {
    bufferRowLength: 0,
    bufferImageHeight: 0,
    imageSubresource: { aspectMask: block.aspect, mipLevel: mip, baseArrayLayer: layer, layerCount: 1 },
    imageOffset: { x, y, z },
    imageExtent: { width: right - x, height: bottom - y, depth: back - z },
  };
  return {
    size: footprint(block, region.imageExtent).size,
    copy: ({ commandBuffer, buffer }, bufferOffset) => [
      vulkan.create('vkCmdCopyImageToBuffer', {
        commandBuffer,
        srcImage: image.id,
        srcImageLayout: SOURCE,
        dstBuffer: buffer,
        regionCount: 1,
        pRegions: [{ ...region, bufferOffset }],
      }),
    ],
    upload: (bytes) => imageUpload(image, TARGET, [region], piecesOf(bytes)),
  };
}

/** Bands of rows, each of which fits in a storage buffer. */
function bandsOf([x, y, z, right, bottom, back]: Box, samples: number): Box[] {
  const rows = Math.max(1, Math.floor(LARGEST_READING / ((right - x) * samples)));
  return Array.from({ length: Math.ceil((bottom - y) / rows) }, (_, at) => {
    return [x, y + at * rows, z, right, Math.min(bottom, y + (at + 1) * rows), back];
  });
}

/** Samples are read for all aspects at once, so parts that differ only in their aspect become one. */
function joinAspects(parts: readonly ImagePart[], perAspect: number): ImagePart[] {
  const joined = new Map<string, ImagePart>();
  for (const part of parts) {
    const key = `${part.subresource % perAspect} ${part.box}`;
    const first = joined.get(key);
    joined.set(key, first ? { ...first, replaces: [...first.replaces, ...part.replaces] } : part);
  }
  return [...joined.values()];
}

export function partReadings(image: Image, queue: Queue, parts: readonly ImagePart[]): Reading[] {
  const [{ samples }, perAspect] = [image.info, image.layouts.length / image.aspects.length];
  const shades = samples > 1;
  return (shades ? joinAspects(parts, perAspect) : parts).flatMap(({ subresource, box, replaces }) => {
    const now = image.layouts;
    // Depth and stencil change layout together, unless the program has parted them.
    const moves = (at: number): boolean =>
      at % perAspect === subresource % perAspect && (shades || now[at] === now[subresource]);
    const transfers: Transfer[] = shades
      ? bandsOf(box, samples).map((band) => sampleTransfer(image, subresource, band))
      : [plainTransfer(image, subresource, box)];
    return transfers.map(
      (transfer): Reading => ({
        size: transfer.size,
        queue,
        replaces,
        shades,
        *copy(staging, offset) {
          // Drivers forgive a program that never left the first layout, but a barrier from there would discard.
          const unmoved = isInitial(now[subresource]);
          const layouts = now.map((layout, at) => (unmoved && moves(at) ? VK.VK_IMAGE_LAYOUT_GENERAL : layout));
          const readable = layouts.map((layout, at) => (moves(at) ? SOURCE : layout));
          yield fullBarrier(staging.commandBuffer, transitions(image, layouts, readable));
          yield* transfer.copy(staging, offset);
          yield fullBarrier(staging.commandBuffer, transitions(image, readable, layouts));
        },
        upload(clock, bytes) {
          const upload = transfer.upload(bytes);
          if (!upload) return undefined;
          const work = uploadWork(clock, queue, upload);
          const writable = now.map((_, at) => (moves(at) ? TARGET : VK.VK_IMAGE_LAYOUT_UNDEFINED));
          work.layouts.set(image.arrangement, { image, before: writable, after: writable });
          work.touched.push(...image.placed);
          return work;
        },
      }),
    );
  });
}

/** Groups the images that share their contents. */
export function aliasesOf(images: readonly Image[]): Image[][] {
  const groups = new Map<ImageContents, Image[]>();
  for (const image of images) if (!groups.get(image.contents)?.push(image)) groups.set(image.contents, [image]);
  return [...groups.values()];
}

/** The host or another resource may have written to its memory since its own last write. */
const mayBeOverwritten = (image: Image): boolean =>
  image.placed.some(
    (place) =>
      place.memory.contents.defines(place.begin, place.end) ||
      [...place.memory.images].some(
        ({ contents, placed }) =>
          contents !== image.contents &&
          placed.some(({ memory, begin, end }) => memory === place.memory && begin < place.end && place.begin < end),
      ),
  );

/** An upload writes over whatever shares the image's memory, so it must come before the later writes to that. */
function inPlaceOfLastWrite(image: Image, reading: Reading): Reading {
  const { by, into } = reading.replaces.reduce((last, each) => (each.order > last.order ? each : last));
  if (!by || into !== image || reading.queue.order > by.order) return reading;
  const then: Clock = { frame: by.frame, tick: () => by.order + 0.5 };
  return { ...reading, upload: (_, bytes) => reading.upload(then, bytes) };
}

/** Each subresource is read through the alias that wrote it, or else through one that has given it a layout. */
export function imageReadings(aliases: readonly Image[]): Reading[] {
  const written = [...aliases[0].contents]
    .map(([subresource, contents]) => ({ subresource, replaces: contents.read() }))
    .filter(({ replaces }) => replaces.length)
    .sort((a, b) => a.subresource - b.subresource);
  if (written.every(({ replaces }) => replaces.every(isPlain))) return [];
  const queues = new Map(aliases.map((image) => [image, readingQueueOf(image)]));
  const readable = aliases.filter((image) => queues.get(image));
  const readerOf = ({ subresource, replaces }: (typeof written)[number]): Image =>
    readable.find((image) => image === replaces[replaces.length - 1].into) ??
    readable.findLast(({ layouts }) => !isInitial(layouts[subresource])) ??
    readable[0];
  return readable.flatMap((image) => {
    const readings = partReadings(
      image,
      queues.get(image) as Queue,
      written.flatMap((part) => (readerOf(part) === image ? { ...part, box: image.boxOf(part.subresource) } : [])),
    );
    return mayBeOverwritten(image) ? readings.map((reading) => inPlaceOfLastWrite(image, reading)) : readings;
  });
}
