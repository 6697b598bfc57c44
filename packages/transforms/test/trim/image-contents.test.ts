import { VK } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { trim } from '../../src/index.js';
import { passOver, Sketch } from './sketch.js';

const PAGE = 65536;
const SPARSE = VK.VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK.VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;

function imageOf(sketch, info) {
  const shape = {
    imageType: 1,
    extent: { width: 256, height: 256, depth: 1 },
    mipLevels: 1,
    arrayLayers: 1,
    samples: 1,
  };
  return sketch.create('vkCreateImage', 'pImage', { ...shape, format: VK.VK_FORMAT_R8G8B8A8_UNORM, ...info });
}

/** Its layout is only a mark, by which a test tells one clear from another. */
const clear = (image, imageLayout, baseMipLevel = 0, aspectMask = 1) => [
  'vkCmdClearColorImage',
  { image, imageLayout, rangeCount: 1, pRanges: [{ aspectMask, baseMipLevel, levelCount: 1, layerCount: 1 }] },
];

const readTexel = (srcImage, { buffer }, mipLevel, x = 0, aspectMask = 1) => {
  const imageSubresource = { aspectMask, mipLevel, layerCount: 1 };
  const pRegions = [{ imageSubresource, imageOffset: { x }, imageExtent: { width: 1, height: 1, depth: 1 } }];
  return ['vkCmdCopyImageToBuffer', { srcImage, dstBuffer: buffer, regionCount: 1, pRegions }];
};

const marksOf = ({ named }) => named('vkCmdClearColorImage').map(({ imageLayout }) => imageLayout);

function bindBlock(sketch, image, x, memory, more = {}) {
  const extent = { width: 128, height: 128, depth: 1 };
  const pBinds = [{ subresource: { aspectMask: 1 }, offset: { x }, extent, memory }];
  const pBindInfo = [{ imageBindCount: 1, pImageBinds: [{ image, bindCount: 1, pBinds }], ...more }];
  sketch.add('vkQueueBindSparse', { bindInfoCount: 1, pBindInfo });
}

describe('a trim of a sparse image', () => {
  it('keeps the work on its mip tail apart from that on its blocks', async () => {
    const keptFor = async (level) => {
      const sketch = new Sketch();
      const [image, target] = [imageOf(sketch, { flags: SPARSE, mipLevels: 4 }), sketch.buffer(4)];
      const formatProperties = { aspectMask: 1, imageGranularity: { width: 128, height: 128, depth: 1 } };
      const tail = { imageMipTailFirstLod: 2, imageMipTailSize: PAGE, imageMipTailOffset: 5 * PAGE };
      const pSparseMemoryRequirements = [{ formatProperties, ...tail }];
      sketch.add('vkGetImageSparseMemoryRequirements', {
        image,
        pSparseMemoryRequirementCount: 1,
        pSparseMemoryRequirements,
      });
      const pBinds = [{ resourceOffset: 5 * PAGE, size: PAGE, memory: sketch.memory(PAGE) }];
      const opaque = { imageOpaqueBindCount: 1, pImageOpaqueBinds: [{ image, bindCount: 1, pBinds }] };
      bindBlock(sketch, image, 0, sketch.memory(PAGE), opaque);
      sketch.submit(clear(image, 1), clear(image, 2, 2), clear(image, 3, 3), clear(image, 4)).frame();
      sketch.submit(readTexel(image, target, level)).frame();
      return marksOf(await sketch.through(trim({ frames: 1 })));
    };
    expect(await keptFor(0)).toEqual([4]);
    expect(await keptFor(2)).toEqual([2, 3]);
  });

  it('keeps only the binds that are in force, or that kept work went through', async () => {
    const sketch = new Sketch();
    const [image, target] = [imageOf(sketch, { flags: SPARSE }), sketch.buffer(4)];
    const pages = [1, 2, 3].map(() => sketch.memory(PAGE));
    for (const [at, memory] of pages.entries()) {
      bindBlock(sketch, image, 0, memory);
      sketch.submit(clear(image, at + 1));
    }
    bindBlock(sketch, image, 128, pages[1]);
    sketch
      .frame()
      .submit(readTexel(image, target, 0, 128))
      .frame();
    const cut = await sketch.through(trim({ frames: 1 }));
    expect(marksOf(cut)).toEqual([2]);
    const bound = cut.named('vkQueueBindSparse').map(({ pBindInfo }) => pBindInfo[0].pImageBinds[0].pBinds[0].memory);
    expect(bound).toEqual([pages[1], pages[2], pages[1]]);
  });
});

describe('a trim of an image', () => {
  it('keeps what a render pass leaves alone because no subpass uses the attachment', async () => {
    const keptWith = async (used) => {
      const sketch = new Sketch();
      const { image, commands } = passOver(sketch, used);
      sketch.submit(clear(image, 1), ...commands).frame();
      sketch.add('carbonShowImage', { image }).frame();
      return marksOf(await sketch.through(trim({ frames: 1 })));
    };
    expect([await keptWith(true), await keptWith(false)]).toEqual([[], [1]]);
  });

  it('keeps what was written through an image that a plane of it aliases', async () => {
    const sketch = new Sketch();
    const [memory, target, flags] = [sketch.memory(4 * PAGE), sketch.buffer(4), VK.VK_IMAGE_CREATE_ALIAS_BIT];
    const single = imageOf(sketch, { flags, format: VK.VK_FORMAT_R8_UNORM });
    const format = VK.VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
    const planar = imageOf(sketch, { flags: flags | VK.VK_IMAGE_CREATE_DISJOINT_BIT, format });
    for (const image of [single, planar])
      sketch.add('carbonDescribeImage', { image, pMemoryRequirements: { size: PAGE } });
    sketch.add('vkBindImageMemory', { image: single, memory }).submit(clear(single, 1));
    const pBindInfos = [0, PAGE].map((memoryOffset) => ({ image: planar, memory, memoryOffset }));
    sketch.add('vkBindImageMemory2', { bindInfoCount: 2, pBindInfos }).frame();
    sketch.submit(readTexel(planar, target, 0, 0, VK.VK_IMAGE_ASPECT_PLANE_0_BIT)).frame();
    expect(marksOf(await sketch.through(trim({ frames: 1 })))).toEqual([1]);
  });
});
