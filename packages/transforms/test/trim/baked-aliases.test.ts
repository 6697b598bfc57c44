import { VK } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { StateTracker } from '../../src/slice/state-tracker.js';
import { copy, fill, Sketch } from './sketch.js';

const extent = { width: 4, height: 4, depth: 1 };
const IMAGE = { imageType: 1, format: VK.VK_FORMAT_R8_UNORM, extent, mipLevels: 1, arrayLayers: 1, samples: 1 };

function imageIn(sketch: Sketch, memory: number, memoryOffset = 0) {
  const image = sketch.create('vkCreateImage', 'pImage', IMAGE);
  sketch.add('carbonDescribeImage', { image, pMemoryRequirements: { size: 16 } });
  sketch.add('vkBindImageMemory', { image, memory, memoryOffset });
  return image;
}

const OVERWRITES = {
  vkCmdFillBuffer: (sketch: Sketch, memory: number) => sketch.submit(fill(sketch.buffer(16, memory), 2)),
  vkCmdClearColorImage(sketch: Sketch, memory: number) {
    const pRanges = [{ aspectMask: 1, levelCount: 1, layerCount: 1 }];
    sketch.submit(['vkCmdClearColorImage', { image: imageIn(sketch, memory, 8), pColor: {}, rangeCount: 1, pRanges }]);
  },
};

describe('a baked Vulkan set-up', () => {
  it.each(Object.entries(OVERWRITES))('uploads an image before a later %s in its memory', async (name, overwrite) => {
    const sketch = new Sketch();
    const [memory, first, second] = [sketch.memory(32), sketch.buffer(16), sketch.buffer(16)];
    const pRegions = [{ imageSubresource: { aspectMask: 1, layerCount: 1 }, imageExtent: extent }];
    const upload = { srcBuffer: second.buffer, dstImage: imageIn(sketch, memory), regionCount: 1, pRegions };
    sketch.submit(fill(first, 1)).frame().submit(copy(first, second), ['vkCmdCopyBufferToImage', upload]);
    overwrite(sketch.frame(), memory);

    const tracker = new StateTracker();
    await tracker.add(sketch.frame().calls);
    const execute = async (plan) =>
      plan.filter((call) => call.name === 'carbonFetchMemory').map(({ args }) => new Uint8Array(Number(args.size)));
    const cut = await tracker.cut({ execute, keepUnused: true });
    tracker.close(cut);
    const names: string[] = [];
    for await (const call of cut.setup()) names.push(call.name);
    // What follows only restores the program's own command buffer.
    names.length = names.lastIndexOf('vkQueueSubmit');

    expect(names).not.toContain('vkCmdCopyBuffer');
    expect(names).toContain('vkCmdCopyBufferToImage');
    expect(names.lastIndexOf(name)).toBeGreaterThan(names.lastIndexOf('vkCmdCopyBufferToImage'));
  });
});
