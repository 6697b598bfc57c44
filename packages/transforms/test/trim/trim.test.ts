import { createCall, Schema, streamOf, traceToBytes } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { batchUploads, dropOrphanedDestroys, dropUnused, loop, trim } from '../../src/index.js';
import { hasKnownEffects } from '../../src/slice/vulkan/known-effects.js';
import { copy, fill, Sketch } from './sketch.js';

const writesOf = (named) =>
  Promise.all(named('carbonWriteMemory').map(async ({ offset, data }) => [Number(offset), [...(await data.read())]]));

describe('a trim', () => {
  it('knows the effects of every Vulkan command', () => {
    const names = vulkan.schema.commandsById.flatMap((command) => command?.name ?? []);
    expect(names.length).toBeGreaterThan(500);
    expect(names.filter((name) => !hasKnownEffects(name))).toEqual([]);
  });

  it('keeps just the work whose results are read', async () => {
    const sketch = new Sketch();
    const [a, b, c] = [sketch.buffer(32), sketch.buffer(32), sketch.buffer(32)];
    sketch.submit(fill(a, 1), fill(a, 2), fill(a, 3, 16), fill(c, 4)).frame();
    sketch.submit(copy(a, b), fill(a, 5)).frame();
    sketch.read(b, 0, 16).frame();
    const { named, report } = await sketch.through(trim({ frames: 2, explain: true }));
    expect(named('vkCmdFillBuffer').map(({ data }) => data)).toEqual([2]);
    expect(named('vkCreateBuffer').map(({ pBuffer }) => pBuffer)).toEqual([a.buffer, b.buffer]);
    expect(report.held).toEqual([{ by: `VkDeviceMemory ${b.memory}`, work: 2, firstFrame: 0, lastFrame: 1 }]);
    expect(report.explanation.frames.map(({ frame }) => frame)).toEqual([0, 1]);
    expect(report.explanation.objects.find(({ id }) => id === b.memory).because).toMatch(
      /call \d+ \(carbonReadMemory\) in frame 2/,
    );
  });

  it('folds host writes, and keeps only the bytes that are reached', async () => {
    const sketch = new Sketch();
    const [a, b] = [sketch.buffer(1 << 20), sketch.buffer(16)];
    sketch.write(a, 8192, [1, 1, 1, 1]).write(a, 0, [9]).frame();
    sketch.write(a, 8193, [2, 2]).frame();
    sketch.submit(copy(a, b, 4, 8192)).frame();
    expect(await writesOf((await sketch.through(trim({ frames: 2 }))).named)).toEqual([[8192, [1, 2, 2, 1]]]);
    const all = await sketch.through(trim({ frames: 2, keepUnused: true }));
    expect((await writesOf(all.named)).map(([offset]) => offset)).toEqual([0, 8192]);
    const dropped = await sketch.through(trim({ frames: 2, keepUnused: true }), dropUnused());
    expect(await writesOf(dropped.named)).toEqual([[8192, [1, 2, 2, 1]]]);
  });

  it('gives earlier work the bytes that it saw, and not the final ones', async () => {
    const sketch = new Sketch();
    const [a, b] = [sketch.buffer(4), sketch.buffer(4)];
    sketch
      .write(a, 0, [1, 1, 1, 1])
      .submit(copy(a, b, 4))
      .write(a, 0, [2, 2, 2, 2])
      .frame();
    sketch.read(b, 0, 4).frame();
    const { named } = await sketch.through(trim({ frames: 1 }));
    expect(await writesOf(named)).toEqual([[0, [1, 1, 1, 1]]]);
    expect(named('vkCreateBuffer').map(({ pBuffer }) => pBuffer)).not.toContain(a.buffer);
  });

  it('keeps calls whose effects are unknown, and names them', async () => {
    const params = [
      { name: 'commandBuffer', type: 'VkCommandBuffer' },
      { name: 'buffer', type: 'VkBuffer' },
    ];
    const schema = new Schema([
      { kind: 'handle', name: 'VkCommandBuffer' },
      { kind: 'handle', name: 'VkBuffer' },
      { kind: 'command', name: 'vkCmdShuffleNEW', id: 9000, api: 'vulkan', params },
      { kind: 'command', name: 'otherCall', id: 9001, api: 'other', params: [] },
    ]);
    const sketch = new Sketch();
    const a = sketch.buffer(16);
    sketch.push(createCall(schema, 'otherCall', {}));
    sketch
      .submit(fill(a, 7), createCall(schema, 'vkCmdShuffleNEW', { commandBuffer: 6, buffer: a.buffer }))
      .frame()
      .frame();
    const { named, report } = await sketch.through(trim({ frames: 1 }));
    expect(['otherCall', 'vkCmdFillBuffer', 'vkCmdShuffleNEW'].map((name) => named(name).length)).toEqual([1, 1, 1]);
    expect(report.warnings).toEqual([expect.stringContaining('otherCall, vkCmdShuffleNEW')]);
  });

  it('follows feedback through tens of thousands of frames', async () => {
    const sketch = new Sketch();
    const pair = [sketch.buffer(16), sketch.buffer(16)];
    sketch.submit(fill(pair[0], 1));
    for (let frame = 0; frame < 12_000; frame++) sketch.submit(copy(pair[frame % 2], pair[1 - (frame % 2)])).frame();
    const { report } = await sketch.through(trim({ frames: 11_999 }));
    expect(report.earlierFrames).toBe(11_999);
  });

  it('gives the same bytes each time, and keeps frame and call numbers', async () => {
    const sketch = new Sketch();
    const a = sketch.buffer(16);
    sketch.submit(fill(a, 1)).frame().read(a, 0, 16).frame().frame();
    const [one, two] = [await sketch.through(trim({ frames: 1 })), await sketch.through(trim({ frames: 1 }))];
    expect(await traceToBytes(streamOf(one.calls))).toEqual(await traceToBytes(streamOf(two.calls)));
    const places = (calls) =>
      calls.filter(({ frame, setup }) => frame === 1 && !setup).map(({ number, name }) => [number, name]);
    expect(places(one.calls)).toEqual(places(sketch.calls));
    expect(one.calls.filter(({ endsFrame }) => endsFrame)).toHaveLength(1);
  });

  it('refuses frames that the trace lacks, several ranges and a batch size of 0', async () => {
    await expect(
      new Sketch()
        .frame()
        .frame()
        .through(trim({ frames: '2-9' })),
    ).rejects.toThrow('it has 0-1');
    await expect(new Sketch().frame().through(loop({ count: 2, first: 4 }))).rejects.toThrow('it has 0-0');
    expect(() => trim({ frames: '1,3' })).toThrow('several ranges');
    expect(() => trim({ frames: 1, batchSize: 0 })).toThrow('batchSize');
  });
});

describe('orphans', () => {
  it('are not rebuilt, nor is what depends on them, and their destroys go', async () => {
    const sketch = new Sketch();
    const image = sketch.image();
    const imageView = sketch.create('vkCreateImageView', 'pView', { image });
    const framebuffer = sketch.create('vkCreateFramebuffer', 'pFramebuffer', {
      attachmentCount: 1,
      pAttachments: [imageView],
    });
    const sampler = sketch.create('vkCreateSampler', 'pSampler', {});
    sketch.add('vkDestroyImage', { image }).frame();
    sketch
      .add('vkDestroyFramebuffer', { framebuffer })
      .add('vkDestroyImageView', { imageView })
      .add('vkDestroySampler', { sampler })
      .frame();
    const { calls, report } = await sketch.through(trim({ frames: 1, keepUnused: true }));
    expect(calls.map(({ name }) => name).filter((name) => /Image|Framebuffer|Sampler/.test(name))).toEqual([
      'vkCreateSampler',
      'vkDestroySampler',
    ]);
    expect(report.droppedDestroys).toBe(2);
  });

  it('cost a list just their own entry', async () => {
    const sketch = new Sketch();
    sketch.add('vkFreeCommandBuffers', { commandPool: 5, commandBufferCount: 3, pCommandBuffers: [77, 6, 0] });
    sketch.add('vkFreeCommandBuffers', { commandPool: 5, commandBufferCount: 1, pCommandBuffers: [78] });
    const { named } = await sketch.through(dropOrphanedDestroys());
    expect(named('vkFreeCommandBuffers', false)).toMatchObject([{ commandBufferCount: 2, pCommandBuffers: [6, 0] }]);
  });
});

describe('uploads', () => {
  function tenUploads(options) {
    const sketch = new Sketch(options);
    const targets = Array.from({ length: 10 }, (_, at) => {
      const [source, target] = [sketch.buffer(50_000), sketch.buffer(50_000)];
      sketch.write(source, 0, new Uint8Array(50_000).fill(at)).submit(copy(source, target, 50_000));
      return target;
    });
    sketch.frame();
    for (const target of targets) sketch.read(target, 0, 50_000);
    return sketch.frame();
  }

  function batches({ calls, named }) {
    const copies = calls
      .filter(({ setup }) => setup)
      .map(({ name }) => ({ vkCmdCopyBuffer: 'c', vkQueueSubmit: ' ' })[name] ?? '');
    const staging = calls
      .filter(({ name, added }) => name === 'vkAllocateMemory' && added)
      .map(({ args }) => args.pAllocateInfo);
    expect(named('vkAllocateMemory')).toHaveLength(10 + staging.length);
    return {
      sizes: copies
        .join('')
        .trim()
        .split(' ')
        .map(({ length }) => length),
      staging,
    };
  }

  it('share one host-visible allocation and one command buffer', async () => {
    expect(batches(await tenUploads().through(trim({ frames: 1 })))).toMatchObject({
      sizes: [10],
      staging: [{ memoryTypeIndex: 1 }],
    });
  });

  it("keep to a batch size, which by default follows the device's allocation limit", async () => {
    expect(batches(await tenUploads().through(trim({ frames: 1, batchSize: 4 }))).sizes).toEqual([4, 4, 2]);
    expect(batches(await tenUploads({ allocationLimit: 350 }).through(trim({ frames: 1 }))).sizes).toEqual([
      3, 3, 3, 1,
    ]);
  });

  it('keep to a staging budget', async () => {
    const { sizes, staging } = batches(
      await tenUploads().through(trim({ frames: 1 }), batchUploads({ stagingBudget: 2 ** 17 })),
    );
    expect(sizes).toEqual([2, 2, 2, 2, 2]);
    expect(staging).toMatchObject([{ allocationSize: 2n ** 17n }]);
  });
});
