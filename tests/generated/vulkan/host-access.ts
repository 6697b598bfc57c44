import { Buffer } from './buffers.js';
import { acquire, CommandBuffer } from './command-buffer.js';
import { Sum } from './encode-call.js';
import { Image } from './images.js';
import { Region } from './regions.js';
import type { World } from './world.js';

const mappable = ({ placements }: Buffer | Image) => placements[0]?.memory.hostVisible;

/** Writes a pattern, or bytes that the device wrote, which so come back to it through the host. */
export function hostWrite(world: World): void {
  const { dice } = world;
  const [target, source] = [world.any(Buffer, mappable), world.any(Buffer, mappable)];
  if (!target || !source) return;
  if (!dice.oneIn(3)) return void target.write(...dice.span(target.size));
  const [offset, size] = dice.span(Math.min(source.size, target.size));
  const kept = world.hostMemory(source.size);
  source.placement.memory.access(source.placement, (start) =>
    world.lines.host('copyBytes', [kept, start, source.size]),
  );
  world.log(kept, source.size);
  target.placement.memory.access(target.placement, (start) =>
    world.lines.host('copyBytes', [new Sum(start, offset), kept, size]),
  );
}

function toGeneral(image: Image): void {
  const { world } = image;
  const general = image.state.layouts.map((_, index): [number, string] => [index, 'GENERAL']);
  acquire(image, image.device.queues[0]);
  if (image.state.layouts.some((layout) => layout !== 'GENERAL'))
    CommandBuffer.now(world, (commands) => commands.transition(image, general));
  for (const each of world.living(Image)) if (each.state === image.state) world.submissions.settle(each);
}

/** Reads or writes an image from the host: by its rows if it is linear, or else by VK_EXT_host_image_copy. */
export function hostImage(world: World): void {
  const { dice } = world;
  const byRows = (image: Image) => image.info.linear && mappable(image);
  const image = world.any(Image, (each) => byRows(each) || each.can('HOST_TRANSFER'));
  if (!image) return;
  toGeneral(image);
  const reads = dice.oneIn(2);
  if (byRows(image)) {
    return void image.accessRows((row, size) => {
      if (reads) world.log(row, size);
      else if (dice.oneIn(2)) world.lines.host('writePattern', [row, size, dice.word(), 0xffffffff]);
    });
  }
  const region = Region.any(image);
  const pHostPointer = world.hostMemory(region.size());
  const pRegions = [{ pHostPointer, ...region.inImage }];
  world.submissions.unblock();
  if (reads) {
    world.vk('vkCopyImageToMemoryEXT', {
      pCopyImageToMemoryInfo: { srcImage: image, srcImageLayout: 'GENERAL', pRegions },
    });
    return void world.log(pHostPointer, region.size());
  }
  world.lines.host('writePattern', [pHostPointer, region.size(), dice.word(), 0xffffffff]);
  world.vk('vkCopyMemoryToImageEXT', {
    pCopyMemoryToImageInfo: { dstImage: image, dstImageLayout: 'GENERAL', pRegions },
  });
}
