// Gives steps the buffers and images that they need. Each is written whole as soon as it has its memory, so a step may
// read whatever is usable.
import { Buffer, bufferUsage, ownBuffer, placeBuffer } from './buffers.js';
import { CommandBuffer } from './command-buffer.js';
import { overwriteBuffer, overwriteLevel } from './dispatches.js';
import { anyImageInfo, attachmentUsage, type Wanted } from './image-infos.js';
import { Image, type ImageInfo } from './images.js';
import { placeInHeap, roundUp } from './memory.js';
import { clearLevel } from './passes.js';
import { clearImage, uploadLevels } from './transfers.js';
import type { World } from './world.js';

/** Filled by the host. It is a buffer like any other, unless a mask has to go on holding. */
export function stagingBuffer(world: World, size: number, mask?: number): Buffer {
  const buffer = new Buffer(world, roundUp(size), bufferUsage(world, ['TRANSFER_SRC']));
  buffer.reserved = mask !== undefined || size > 4096;
  ownBuffer(buffer, { type: world.dice.pick(['coherent', 'cached']) }).write(0, buffer.size, mask);
  return buffer;
}

export function defineBuffer(buffer: Buffer): Buffer {
  const { world, size, base } = buffer;
  buffer.claim();
  if (buffer.placement.memory.hostVisible && !world.dice.oneIn(3)) buffer.write();
  else if (!buffer.can('TRANSFER_DST') || world.dice.oneIn(2))
    CommandBuffer.now(world, (commands) => overwriteBuffer(commands, buffer));
  else
    CommandBuffer.now(world, (commands) =>
      commands.run('vkCmdFillBuffer', { dstBuffer: buffer, dstOffset: base, size, data: world.dice.word() }),
    );
  return buffer;
}

export function newBuffer(world: World, usage: readonly string[] = [], size?: number): Buffer {
  const { buffer, written } = placeBuffer(world, usage, size);
  return written ? buffer : defineBuffer(buffer);
}

/** One that lies apart from `other`. */
export function someBuffer(world: World, usage: readonly string[] = [], other?: Buffer, size?: number): Buffer {
  const fits = (each: Buffer) => each.can(...usage) && each.size >= (size ?? 0) && (!other || each.apartFrom(other));
  const buffer = (!world.dice.oneIn(16) && world.any(Buffer, fits)) || newBuffer(world, usage, size && roundUp(size));
  return fits(buffer)
    ? buffer
    : defineBuffer(ownBuffer(new Buffer(world, roundUp(size ?? 1), bufferUsage(world, usage))));
}

/** Discards the contents of some levels, and writes them whole by any means that the image's usage allows. */
export function rewriteLevels(commands: CommandBuffer, image: Image, baseMipLevel: number, levelCount: number): void {
  const { format, samples } = image.info;
  const range = { ...image.everything, baseMipLevel, levelCount };
  const eachLevel = (write: typeof clearLevel) => () => {
    for (let level = baseMipLevel; level < baseMipLevel + levelCount; level++) write(commands, image, level);
  };
  const ways = [
    image.can('TRANSFER_DST') && samples === 1 && (() => uploadLevels(commands, image, range)),
    image.can('TRANSFER_DST') && /color|depth/.test(format.kind) && (() => clearImage(commands, image, range, true)),
    image.can('STORAGE') && eachLevel(overwriteLevel),
    image.can(attachmentUsage(format)) && eachLevel(clearLevel),
  ];
  image.world.dice.pick(ways.filter((way) => way !== false))();
}

export function defineImage(image: Image): Image {
  image.claim();
  // Contents that are discarded need no transfer between families.
  if (image.ownership.family) image.ownership.family = 0;
  CommandBuffer.now(image.world, (commands) => rewriteLevels(commands, image, 0, image.info.levels));
  return image;
}

function preinitialised(image: Image): Image {
  const { world } = image;
  image.createHandle(world.dice.oneIn(2), { initialLayout: 'PREINITIALIZED' });
  image.bindOwnMemory({ type: world.dice.pick(['coherent', 'cached']) }).claim();
  image.state.layouts.fill('PREINITIALIZED');
  image.accessRows((row, size) => world.lines.host('writePattern', [row, size, world.dice.word(), 0xffffffff]));
  CommandBuffer.now(world, (commands) => commands.transition(image, [[0, 'GENERAL']]));
  return image;
}

export function newImage(world: World, info: ImageInfo): Image {
  const image = new Image(world, info);
  if (info.linear && !info.flags.includes('ALIAS') && world.dice.oneIn(2)) return preinitialised(image);
  image.createHandle(world.dice.oneIn(2));
  const place = info.flags.includes('DISJOINT') ? undefined : placeInHeap(world, image.sizeLimit);
  if (place) world.lines.host('expectAtMost', [image.requiredSize(), place.size]);
  return defineImage(place ? image.bind([place]) : image.bindOwnMemory());
}

/** An image with the wanted usage that `fits`: an old one, or a new one that is as wanted and happens to fit. */
export function someImage(
  world: World,
  wanted: Wanted,
  fits: (info: ImageInfo) => unknown = () => true,
  other?: Image,
): Image | undefined {
  const suits = (image: Image) =>
    image.can(...(wanted.usage ?? [])) && fits(image.info) && image.state !== other?.state;
  const old = world.any(Image, suits);
  if (old && !world.dice.oneIn(16)) return old;
  for (let attempts = 4; attempts > 0; attempts--) {
    const info = anyImageInfo(world, wanted);
    if (info && fits(info)) return newImage(world, info);
  }
  return old;
}
