import type { AspectBlock } from '@pvrcbn/native-capture/internal/vulkan-facts';
import {
  type VkBufferCopy,
  type VkBufferImageCopy,
  type VkExtent3D,
  type VkImageBlit,
  type VkImageCopy,
  type VkImageSubresourceRange,
  vulkan,
} from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../core/box.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { boxAt, Image } from './image.js';
import { Buffer } from './memory.js';
import type { Upload } from './setup-writer.js';
import type { WorkBuilder } from './work.js';

type Regions<Region> = { readonly pRegions: readonly (Region & { readonly pNext?: readonly unknown[] })[] | null };

/** How many bytes of a buffer a copy spans, and whether it uses them all. */
export function footprint(
  block: AspectBlock,
  { width, height, depth }: VkExtent3D,
  layers = 1,
  rowLength = 0,
  imageHeight = 0,
): { size: number; tight: boolean } {
  const [columns, rows, slices] = [Math.ceil(width / block.width), Math.ceil(height / block.height), depth * layers];
  const [rowPitch, slicePitch] = [
    Math.ceil((rowLength || width) / block.width),
    Math.ceil((imageHeight || height) / block.height),
  ];
  const size = (((slices - 1) * slicePitch + rows - 1) * rowPitch + columns) * block.size;
  return { size, tight: size === columns * rows * slices * block.size };
}

function footprintOf(
  image: Image,
  { imageSubresource: part, imageExtent, bufferRowLength, bufferImageHeight }: VkBufferImageCopy,
): { size: number; tight: boolean } {
  const layers = Math.min(part.layerCount, image.info.arrayLayers - part.baseArrayLayer);
  return footprint(image.blockOf(part.aspectMask), imageExtent, layers, bufferRowLength, bufferImageHeight);
}

/** The bytes that a lone copy reads, if all are the host's. A set-up then stages them itself, and needs no source. */
function knownSource(
  run: Execution,
  source: Buffer | undefined,
  spans: readonly (readonly [bigint, number])[],
  toBuffer: boolean,
): Upload['pieces'] | undefined {
  const pieces = spans.flatMap(([offset, size]) => {
    const [range] = source?.ranges(offset, size) ?? [];
    const bytes =
      range?.memory.hostVisible &&
      range.end - range.begin === size &&
      range.memory.contents.known(range.begin, range.end);
    return bytes
      ? {
          size,
          phase: toBuffer ? range.begin % 8 : 0,
          read: (from: number, to: number) => bytes.read(range.begin + from, range.begin + to),
        }
      : [];
  });
  return pieces.length === spans.length && !run.open ? pieces : undefined;
}

function copyBuffer(info: { srcBuffer: number; dstBuffer: number } & Regions<VkBufferCopy>, run: Execution): void {
  const [source, target, regions] = [
    run.find(info.srcBuffer, Buffer),
    run.find(info.dstBuffer, Buffer),
    info.pRegions ?? [],
  ];
  const pieces = knownSource(
    run,
    source,
    regions.map(({ srcOffset, size }) => [srcOffset, Number(size)]),
    true,
  );
  const work = run.beginWorkItem();
  for (const { srcOffset, dstOffset, size } of regions) {
    work.readBuffer(source, srcOffset, size);
    work.writeBuffer(target, dstOffset, size);
  }
  if (pieces && target)
    work.work.upload = bufferUpload(
      target,
      regions.map(({ dstOffset }) => Number(dstOffset)),
      pieces,
    );
}

export function bufferUpload(target: Buffer, dstOffsets: readonly number[], pieces: Upload['pieces']): Upload {
  const commands: Upload['commands'] = function* ({ commandBuffer, buffer: srcBuffer }, offsets) {
    const pRegions = pieces.map(({ size }, at) => ({ srcOffset: offsets[at], dstOffset: dstOffsets[at], size }));
    yield vulkan.create('vkCmdCopyBuffer', {
      commandBuffer,
      srcBuffer,
      dstBuffer: target.id,
      regionCount: pRegions.length,
      pRegions,
    });
  };
  return { target, pieces, commands };
}

export function imageUpload(
  target: Image,
  dstImageLayout: number,
  regions: readonly Omit<VkBufferImageCopy, 'bufferOffset'>[],
  pieces: Upload['pieces'],
): Upload {
  const commands: Upload['commands'] = function* ({ commandBuffer, buffer: srcBuffer }, offsets) {
    const pRegions = regions.map(
      ({ bufferRowLength, bufferImageHeight, imageSubresource, imageOffset, imageExtent }, at) => {
        return {
          bufferOffset: offsets[at],
          bufferRowLength,
          bufferImageHeight,
          imageSubresource,
          imageOffset,
          imageExtent,
        };
      },
    );
    yield vulkan.create('vkCmdCopyBufferToImage', {
      commandBuffer,
      srcBuffer,
      dstImage: target.id,
      dstImageLayout,
      regionCount: pRegions.length,
      pRegions,
    });
  };
  return { target, pieces, commands };
}

function copyToImage(
  info: { srcBuffer: number; dstImage: number; dstImageLayout: number } & Regions<VkBufferImageCopy>,
  run: Execution,
): void {
  const [source, image, regions] = [
    run.find(info.srcBuffer, Buffer),
    run.find(info.dstImage, Image),
    info.pRegions ?? [],
  ];
  if (!image) return;
  const spans = regions.map((region) => [region.bufferOffset, footprintOf(image, region).size] as const);
  const pieces = regions.some(({ pNext }) => pNext?.length) ? undefined : knownSource(run, source, spans, false);
  const work = run.beginWorkItem();
  for (const [at, region] of regions.entries()) {
    work.readBuffer(source, ...spans[at]);
    work.writeImage(image, region.imageSubresource, boxAt(region.imageOffset, region.imageExtent));
  }
  if (pieces) work.work.upload = imageUpload(image, info.dstImageLayout, regions, pieces);
}

function copyToBuffer(
  info: { srcImage: number; dstBuffer: number } & Regions<VkBufferImageCopy>,
  run: Execution,
): void {
  const [image, target] = [run.find(info.srcImage, Image), run.find(info.dstBuffer, Buffer)];
  if (!image) return;
  const work = run.beginWorkItem();
  for (const region of info.pRegions ?? []) {
    const { size, tight } = footprintOf(image, region);
    work.readImage(image, region.imageSubresource, boxAt(region.imageOffset, region.imageExtent));
    if (tight) work.writeBuffer(target, region.bufferOffset, size);
    else work.modifyBuffer(target, region.bufferOffset, size);
  }
}

export function copyTexels(
  work: WorkBuilder,
  source: Image | undefined,
  target: Image | undefined,
  regions: readonly VkImageCopy[] | null,
): void {
  if (!source || !target) return;
  for (const { srcSubresource, srcOffset, dstSubresource, dstOffset, extent } of regions ?? []) {
    // The extent counts the source's texels, and the two formats may have blocks of different sizes.
    const [from, to] = [source.blockOf(srcSubresource.aspectMask), target.blockOf(dstSubresource.aspectMask)];
    const [width, height] = [
      Math.ceil(extent.width / from.width) * to.width,
      Math.ceil(extent.height / from.height) * to.height,
    ];
    work.readImage(source, srcSubresource, boxAt(srcOffset, extent));
    work.writeImage(target, dstSubresource, boxAt(dstOffset, { width, height, depth: extent.depth }));
  }
}

function copyImage(info: { srcImage: number; dstImage: number } & Regions<VkImageCopy>, run: Execution): void {
  copyTexels(run.beginWorkItem(), run.find(info.srcImage, Image), run.find(info.dstImage, Image), info.pRegions);
}

function blit(info: { srcImage: number; dstImage: number } & Regions<VkImageBlit>, run: Execution): void {
  const work = run.beginWorkItem();
  for (const {
    srcSubresource,
    dstSubresource,
    dstOffsets: [a, b],
  } of info.pRegions ?? []) {
    const box = [Math.min, Math.max].flatMap((pick) => [
      pick(a.x, b.x),
      pick(a.y, b.y),
      pick(a.z, b.z),
    ]) as unknown as Box;
    // A filter reads beyond the source's box.
    work.readImage(run.find(info.srcImage, Image), srcSubresource);
    work.writeImage(run.find(info.dstImage, Image), dstSubresource, box);
  }
}

function clear(
  { image, pRanges }: { image: number; pRanges: readonly VkImageSubresourceRange[] | null },
  run: Execution,
): void {
  const work = run.beginWorkItem();
  for (const range of pRanges ?? []) work.writeImage(run.find(image, Image), range);
}

const writeMarker = ({ dstBuffer, dstOffset }: { dstBuffer: number; dstOffset: bigint }, run: Execution): void =>
  run.beginWorkItem().writeBuffer(run.find(dstBuffer, Buffer), dstOffset, 4);

export const TRANSFER_EFFECTS: EffectTable<Execution> = {
  vkCmdCopyBuffer: copyBuffer,
  vkCmdCopyBuffer2: (args, run) => copyBuffer(args.pCopyBufferInfo, run),
  vkCmdCopyBufferToImage: copyToImage,
  vkCmdCopyBufferToImage2: (args, run) => copyToImage(args.pCopyBufferToImageInfo, run),
  vkCmdCopyImageToBuffer: copyToBuffer,
  vkCmdCopyImageToBuffer2: (args, run) => copyToBuffer(args.pCopyImageToBufferInfo, run),
  vkCmdCopyImage: copyImage,
  vkCmdCopyImage2: (args, run) => copyImage(args.pCopyImageInfo, run),
  vkCmdResolveImage: copyImage,
  vkCmdResolveImage2: (args, run) => copyImage(args.pResolveImageInfo, run),
  vkCmdBlitImage: blit,
  vkCmdBlitImage2: (args, run) => blit(args.pBlitImageInfo, run),
  vkCmdClearColorImage: clear,
  vkCmdClearDepthStencilImage: clear,
  vkCmdUpdateBuffer: ({ dstBuffer, dstOffset, dataSize }, run) =>
    run.beginWorkItem().writeBuffer(run.find(dstBuffer, Buffer), dstOffset, dataSize),
  vkCmdFillBuffer({ dstBuffer, dstOffset, size }, run) {
    const buffer = run.find(dstBuffer, Buffer);
    const bytes = Number.isSafeInteger(Number(size)) ? Number(size) : (buffer?.size ?? 0) - Number(dstOffset);
    run.beginWorkItem().writeBuffer(buffer, dstOffset, bytes - (bytes % 4));
  },
  vkCmdWriteBufferMarkerAMD: writeMarker,
  vkCmdWriteBufferMarker2AMD: writeMarker,
};
