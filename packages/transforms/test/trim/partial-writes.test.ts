import { VK } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { trim } from '../../src/index.js';
import { fill, Sketch } from './sketch.js';

const IMAGE = {
  ...{ imageType: 1, format: VK.VK_FORMAT_R8_UNORM, extent: { width: 8, height: 8, depth: 1 } },
  ...{ mipLevels: 1, arrayLayers: 1, samples: 1 },
};

function linearImage(sketch: Sketch, size: number) {
  const memory = sketch.memory(size);
  const image = sketch.create('vkCreateImage', 'pImage', { ...IMAGE, tiling: VK.VK_IMAGE_TILING_LINEAR });
  sketch.add('carbonDescribeImage', { image, pMemoryRequirements: { size } });
  sketch.add('vkBindImageMemory', { image, memory });
  return { image, memory };
}

function sparseImage(sketch: Sketch, size: number) {
  const memory = sketch.memory(size);
  const image = sketch.create('vkCreateImage', 'pImage', { ...IMAGE, flags: VK.VK_IMAGE_CREATE_SPARSE_BINDING_BIT });
  const pImageOpaqueBinds = [{ image, bindCount: 1, pBinds: [{ size, memory }] }];
  sketch.add('vkQueueBindSparse', { bindInfoCount: 1, pBindInfo: [{ imageOpaqueBindCount: 1, pImageOpaqueBinds }] });
  return { image, memory };
}

const clear = ({ image }) => [
  'vkCmdClearColorImage',
  { image, pColor: {}, rangeCount: 1, pRanges: [{ aspectMask: 1, levelCount: 1, layerCount: 1 }] },
];

/** Copies the host's bytes to the first rows. */
function upload(sketch: Sketch, { image }, height: number) {
  const source = sketch.buffer(64);
  const region = { imageSubresource: { aspectMask: 1, layerCount: 1 }, imageExtent: { width: 8, height, depth: 1 } };
  const args = { srcBuffer: source.buffer, dstImage: image, regionCount: 1, pRegions: [region] };
  return sketch.write(source, 0, new Array(64).fill(9)).submit(['vkCmdCopyBufferToImage', args]);
}

describe('a trim of an image that is tracked as its memory', () => {
  it.each([
    ['linear', linearImage],
    ['sparse', sparseImage],
  ])('keeps what an upload to part of a %s image left alone', async (_, create) => {
    const sketch = new Sketch();
    const image = create(sketch, 64);
    upload(sketch.submit(clear(image)), image, 2).frame();
    sketch.read(image, 0, 64).frame();

    const { named } = await sketch.through(trim({ frames: 1 }));
    expect(named('vkCmdClearColorImage')).toHaveLength(1);
    expect(named('vkCmdCopyBufferToImage')).toHaveLength(1);
  });

  it.each([1, 3])('keeps the row padding that a checksum covers, but no overwritten texels (%i)', async (frames) => {
    const sketch = new Sketch();
    const image = linearImage(sketch, 128);
    sketch.write(image, 0, new Array(64).fill(7));
    sketch.submit(fill(sketch.buffer(128, image.memory), 5, 64, 64)).frame();
    sketch.submit(clear(image)).frame();
    upload(sketch, image, 8).frame();
    sketch.read(image, 0, 128).frame();

    const { named } = await sketch.through(trim({ frames: `${frames}-3` }));
    expect(named('carbonWriteMemory').filter(({ memory }) => memory === image.memory)).toHaveLength(1);
    expect(named('vkCmdFillBuffer')).toHaveLength(1);
    expect(named('vkCmdClearColorImage')).toEqual([]);
  });

  it('keeps nothing from beneath a linear image that has no padding', async () => {
    const sketch = new Sketch();
    const image = linearImage(sketch, 64);
    sketch.write(image, 0, new Array(64).fill(7)).frame();
    sketch.submit(clear(image)).read(image, 0, 64).frame();

    expect((await sketch.through(trim({ frames: 1 }))).named('carbonWriteMemory')).toEqual([]);
  });
});
