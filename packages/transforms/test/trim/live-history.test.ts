import { VK } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { explainCut } from '../../src/slice/explain-cut.js';
import { StateTracker } from '../../src/slice/state-tracker.js';
import { copy, fill, Sketch } from './sketch.js';

/** Two buffers feed each other for 20 frames, and then fill an image, which a live range shows. */
async function inexactOf(flags, { historyBudget = 0, blocked = false } = {}) {
  const sketch = new Sketch();
  const [a, b] = [sketch.buffer(16), sketch.buffer(16)];
  const extent = { width: 4, height: 4, depth: 1 };
  const info = { flags, format: VK.VK_FORMAT_R8_UNORM, extent, mipLevels: 1, arrayLayers: 1, samples: 1 };
  const image = sketch.create('vkCreateImage', 'pImage', info);
  sketch.submit(fill(a, 1));
  for (let frame = 0; frame < 20; frame++) sketch.frame().submit(copy(a, b), copy(b, a));
  const pRegions = [{ imageSubresource: { aspectMask: 1, layerCount: 1 }, imageExtent: extent }];
  sketch.submit(['vkCmdCopyBufferToImage', { srcBuffer: a.buffer, dstImage: image, regionCount: 1, pRegions }]);
  if (blocked) {
    const type = { $type: 'VkSemaphoreTypeCreateInfo', semaphoreType: VK.VK_SEMAPHORE_TYPE_TIMELINE };
    const pWaitSemaphoreInfos = [
      { semaphore: sketch.create('vkCreateSemaphore', 'pSemaphore', { pNext: [type] }), value: 1 },
    ];
    sketch.add('vkQueueSubmit2', { submitCount: 1, pSubmits: [{ waitSemaphoreInfoCount: 1, pWaitSemaphoreInfos }] });
  }
  const tracker = new StateTracker({ live: true, historyBudget });
  await tracker.add(sketch.calls.splice(0));
  const execute = async (plan) =>
    plan.filter(({ name }) => name === 'carbonFetchMemory').map(({ args }) => new Uint8Array(Number(args.size)));
  const cut = await tracker.cut({ execute });
  await tracker.add(sketch.add('carbonShowImage', { image }).calls);
  return explainCut(cut).inexact.map(({ object, cause }) => `${object.replace(`${image}`, 'N')}: ${cause}`);
}

describe('a live range', () => {
  const PROTECTED = VK.VK_IMAGE_CREATE_PROTECTED_BIT;

  it('needs no history for what it reads back', async () => {
    expect(await inexactOf(0)).toEqual([]);
  });

  it('names what it cannot read back, once the history of that is forgotten', async () => {
    expect(await inexactOf(PROTECTED)).toEqual([expect.stringMatching(/^VkImage N: it cannot be read back, and/)]);
    expect(await inexactOf(0, { blocked: true })).toEqual([
      expect.stringMatching(/^VkImage N: .*waiting for the host/),
    ]);
  });

  it('forgets nothing within its budget', async () => {
    expect(await inexactOf(PROTECTED, { historyBudget: 2 ** 20 })).toEqual([]);
  });
});
