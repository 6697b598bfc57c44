import type { Buffer } from './buffers.js';
import type { CommandBuffer } from './command-buffer.js';
import { FAMILY } from './device.js';
import type { Dice } from './dice.js';
import type { Arguments } from './encode-call.js';
import { type Aspect, classOf, type Format } from './formats.js';
import { extentOf, type Image, type ImageInfo, offsetOf, type Range } from './images.js';
import { roundUp } from './memory.js';
import { Region } from './regions.js';
import { someBuffer, someImage, stagingBuffer } from './resources.js';

/** A multiple of every texel block's size. */
export const TEXEL_ALIGNMENT = 96;
/** Keeps a depth of any format between 0 and 1. */
const DEPTH_MASK = 0x3e7fffff;

export function clearValue(dice: Dice, format: Format): Arguments {
  if (format.kind === 'depth')
    return { depthStencil: { depth: (1 + dice.below(255)) / 256, stencil: dice.below(256) } };
  const channels = [dice.below(128), dice.below(128), dice.below(128), dice.below(2)];
  return {
    color: classOf(format.name) === 'FLOAT' ? { float32: channels.map((each) => each / 128) } : { uint32: channels },
  };
}

/** Only a graphics queue can copy depth or stencil. */
const copiable = (commands: CommandBuffer, { format, samples }: ImageInfo) =>
  samples === 1 && (format.kind !== 'depth' || commands.queue.family === FAMILY.graphics);

/** Records a copy by its first command, or by its second, which takes a structure. */
function runCopy(commands: CommandBuffer, name: string, args: Arguments): void {
  if (commands.world.dice.oneIn(3)) commands.run(`vkCmd${name}2`, { [`p${name}Info`]: args });
  else commands.run(`vkCmd${name}`, args);
}

export function fillBuffer(commands: CommandBuffer): void {
  const { world } = commands;
  const dstBuffer = someBuffer(world, ['TRANSFER_DST']);
  const [first, count] = world.dice.span(dstBuffer.size / 4);
  const dstOffset = dstBuffer.base + 4 * first;
  if (world.dice.oneIn(2))
    return void commands.run('vkCmdFillBuffer', { dstBuffer, dstOffset, size: 4 * count, data: world.dice.word() });
  const pData = Array.from({ length: Math.min(count, 24) }, () => world.dice.word());
  commands.run('vkCmdUpdateBuffer', { dstBuffer, dstOffset, dataSize: 4 * pData.length, pData });
}

export function copyBuffer(commands: CommandBuffer): void {
  const { world } = commands;
  const srcBuffer = someBuffer(world, ['TRANSFER_SRC']);
  const dstBuffer = someBuffer(world, ['TRANSFER_DST'], srcBuffer);
  const [first, size] = world.dice.span(Math.min(srcBuffer.size, dstBuffer.size));
  const srcOffset = srcBuffer.base + world.dice.below(srcBuffer.size - size + 1);
  runCopy(commands, 'CopyBuffer', {
    srcBuffer,
    dstBuffer,
    pRegions: [{ srcOffset, dstOffset: dstBuffer.base + first, size }],
  });
}

export function clearImage(commands: CommandBuffer, image: Image, range: Range, discard = false): void {
  const imageLayout = commands.prepare(image, range, 'TRANSFER_DST_OPTIMAL', discard);
  const { color, depthStencil } = clearValue(commands.world.dice, image.info.format);
  if (color) commands.run('vkCmdClearColorImage', { image, imageLayout, pColor: color, pRanges: [range] });
  else
    commands.run('vkCmdClearDepthStencilImage', { image, imageLayout, pDepthStencil: depthStencil, pRanges: [range] });
}

export function clear(commands: CommandBuffer): void {
  const { world, queue } = commands;
  const kinds = queue.family === FAMILY.graphics ? /color|depth/ : /color/;
  const image = someImage(world, { usage: ['TRANSFER_DST'] }, ({ format }) => kinds.test(format.kind));
  if (image)
    clearImage(
      commands,
      image,
      image.anyRange(world.dice, world.dice.some(image.aspectNames, 1 + world.dice.below(2))),
    );
}

/** Regions one after another in a buffer, from `start` on. */
export function packRegions(regions: Region[], start: number): { pRegions: Arguments[]; end: number } {
  let end = start;
  const pRegions = regions.map((region) => {
    const offset = roundUp(end, TEXEL_ALIGNMENT);
    end = offset + region.size();
    return region.inBuffer(offset);
  });
  return { pRegions, end };
}

export function uploadRegions(commands: CommandBuffer, regions: Region[], range: Range, discard: boolean): void {
  const [{ image }] = regions;
  const { pRegions, end } = packRegions(regions, 0);
  const srcBuffer = stagingBuffer(commands.world, end, image.aspectNames.includes('DEPTH') ? DEPTH_MASK : undefined);
  const dstImageLayout = commands.prepare(image, range, 'TRANSFER_DST_OPTIMAL', discard);
  runCopy(commands, 'CopyBufferToImage', { srcBuffer, dstImage: image, dstImageLayout, pRegions });
}

export function uploadLevels(commands: CommandBuffer, image: Image, range: Range): void {
  uploadRegions(commands, Region.all(image, range), range, true);
}

export function download(
  commands: CommandBuffer,
  image: Image,
  range: Range,
  dstBuffer: Buffer,
  pRegions: Arguments[],
) {
  const srcImageLayout = commands.prepare(image, range, 'TRANSFER_SRC_OPTIMAL');
  runCopy(commands, 'CopyImageToBuffer', { srcImage: image, srcImageLayout, dstBuffer, pRegions });
}

/** Copies a region of an image to a buffer, or from one. */
export function copyTexels(commands: CommandBuffer): void {
  const { world } = commands;
  const [ofImage, ofBuffer] = world.dice.some(['TRANSFER_SRC', 'TRANSFER_DST'], 2);
  const image = someImage(world, { usage: [ofImage] }, (info) => copiable(commands, info));
  if (!image) return;
  const region = Region.any(image);
  if (ofImage === 'TRANSFER_DST' && region.aspect.name === 'DEPTH')
    return void uploadRegions(commands, [region], region.range, false);
  const [padding, skipped] = [world.dice.below(2), TEXEL_ALIGNMENT * world.dice.below(2)];
  const buffer = someBuffer(world, [ofBuffer], undefined, skipped + region.size(padding) + TEXEL_ALIGNMENT);
  const pRegions = [region.inBuffer(roundUp(buffer.base, TEXEL_ALIGNMENT) + skipped, padding)];
  if (ofImage === 'TRANSFER_SRC') return void download(commands, image, region.range, buffer, pRegions);
  const dstImageLayout = commands.prepare(image, region.range, 'TRANSFER_DST_OPTIMAL');
  runCopy(commands, 'CopyBufferToImage', { srcBuffer: buffer, dstImage: image, dstImageLayout, pRegions });
}

/** Moves both ends of a copy between images to their layouts. */
function ends(commands: CommandBuffer, from: Region, to: Region): Arguments {
  const srcImageLayout = commands.prepare(from.image, from.range, 'TRANSFER_SRC_OPTIMAL');
  const dstImageLayout = commands.prepare(to.image, to.range, 'TRANSFER_DST_OPTIMAL');
  return { srcImage: from.image, srcImageLayout, dstImage: to.image, dstImageLayout };
}

/** As many layers of two regions as both have. */
function subresources(from: Region, to: Region): Arguments {
  const layers = Math.min(from.layers[1], to.layers[1]);
  return { srcSubresource: from.subresource(layers), dstSubresource: to.subresource(layers) };
}

/** As many whole blocks of two regions as both have. Undefined if there is none. */
function commonBox(from: Region, to: Region): Arguments | undefined {
  const blockOf = ({ image }: Region, axis: number) => (axis < 2 ? image.info.format.block : 1);
  const extent = from.extent.map(
    (_, axis) =>
      blockOf(from, axis) * Math.min(...[from, to].map((each) => Math.floor(each.extent[axis] / blockOf(each, axis)))),
  );
  if (extent.includes(0)) return undefined;
  return {
    ...subresources(from, to),
    srcOffset: offsetOf(from.offset),
    dstOffset: offsetOf(to.offset),
    extent: extentOf(extent),
  };
}

/** One aspect, or depth and stencil together. Lavapipe 22 copies both between images, whichever is asked for. */
function aspectToCopy({ world, info, aspectNames }: Image): Aspect {
  const aspect = world.dice.pick(info.format.aspects);
  const together = info.format.kind === 'depth' && (world.platform.driver === '1.3' || world.dice.oneIn(2));
  return together ? { ...aspect, name: aspectNames.join(' ') } : aspect;
}

/** The formats may differ where their texel blocks are of one size. */
export function copyImage(commands: CommandBuffer): void {
  const { world, queue } = commands;
  const source = someImage(
    world,
    { usage: ['TRANSFER_SRC'] },
    (info) => queue.family === FAMILY.graphics || copiable(commands, info),
  );
  if (!source) return;
  const from = Region.any(source, aspectToCopy(source));
  const { format, samples, type } = source.info;
  const matching = (other: Format) => {
    if (format.kind === 'depth' || other.kind === 'depth') return other === format ? from.aspect : undefined;
    return other.aspects.find(({ size }) => size === from.aspect.size);
  };
  const fits = (info: ImageInfo) =>
    info.samples === samples && (info.type === '1D') === (type === '1D') && matching(info.format);
  const shape = samples > 1 ? 'multisampled' : type === '1D' ? type : undefined;
  const wanted = { usage: ['TRANSFER_DST'], format: world.dice.pick(world.platform.formats.filter(matching)), shape };
  const target = someImage(world, wanted, fits, source);
  if (!target) return;
  const to = Region.any(target, matching(target.info.format));
  const box = commonBox(from, to);
  if (box) runCopy(commands, 'CopyImage', { ...ends(commands, from, to), pRegions: [box] });
}

export function resolveImage(commands: CommandBuffer): void {
  const { world } = commands;
  const source = someImage(
    world,
    { usage: ['TRANSFER_SRC'], shape: 'multisampled' },
    (info) => info.samples > 1 && info.format.kind === 'color',
  );
  const format = source?.info.format;
  const fits = (info: ImageInfo) => info.format === format && info.samples === 1 && info.type === '2D' && !info.linear;
  const target = source && someImage(world, { usage: ['TRANSFER_DST'], format, shape: 'array' }, fits);
  if (!source || !target) return;
  const [from, to] = [Region.any(source), Region.any(target)];
  runCopy(commands, 'ResolveImage', { ...ends(commands, from, to), pRegions: [commonBox(from, to)] });
}

/** Between two images, or from one level to the next. */
export function blitImage(commands: CommandBuffer): void {
  const { world } = commands;
  const blittable = (info: ImageInfo, feature: string) =>
    info.samples === 1 && info.format.can(feature, info.linear ? 'linear' : 'optimal');
  const source = someImage(world, { usage: ['TRANSFER_SRC'] }, (info) => blittable(info, 'BLIT_SRC'));
  if (!source) return;
  // Lavapipe's blit of stencil alone changes depth too.
  const from = Region.any(source, { ...source.info.format.aspects[0], name: source.aspectNames.join(' ') });
  const { format, type, levels } = source.info;
  const alike = (other: Format) =>
    format.kind === 'depth' || other.kind === 'depth' ? other === format : classOf(other.name) === classOf(format.name);
  const fits = (info: ImageInfo) => blittable(info, 'BLIT_DST') && info.type === type && alike(info.format);
  const down = from.level + 1 < levels && source.can('TRANSFER_DST') && fits(source.info);
  const target = down ? source : someImage(world, { usage: ['TRANSFER_DST'], format }, fits, source);
  if (!target) return;
  const to = Region.any(target, from.aspect, down ? from.level + 1 : undefined);
  const corners = ({ offset, extent }: Region) =>
    [offset, offset.map((start, axis) => start + extent[axis])].map(offsetOf);
  const pRegions = [{ ...subresources(from, to), srcOffsets: corners(from), dstOffsets: corners(to) }];
  runCopy(commands, 'BlitImage', { ...ends(commands, from, to), pRegions });
}
