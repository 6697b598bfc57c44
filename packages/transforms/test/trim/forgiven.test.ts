import { describe, expect, it } from 'vitest';
import { trim } from '../../src/index.js';
import { copy, fill, passOver, Sketch } from './sketch.js';

describe('a trim of what drivers forgive', () => {
  it('passes over an allocation that succeeded with a null handle, and what is done with it', async () => {
    const sketch = new Sketch();
    const kept = sketch.buffer(16);
    sketch.add('vkAllocateMemory', { pAllocateInfo: { allocationSize: 0 }, pMemory: 0 });
    const empty = sketch.buffer(0, 0);
    const image = sketch.create('vkCreateImage', 'pImage', { mipLevels: 1, arrayLayers: 1 });
    sketch.add('vkBindImageMemory2', { bindInfoCount: 2, pBindInfos: [{ image }, { image }] });
    sketch.add('vkAllocateDescriptorSets', { pAllocateInfo: {}, pDescriptorSets: null });
    sketch
      .submit(fill(kept, 7), copy(empty, kept, 0))
      .add('vkFreeMemory', { memory: 0 })
      .frame();
    sketch.read(kept, 0, 16).frame();
    const { named } = await sketch.through(trim({ frames: 1 }));
    expect(named('vkCmdFillBuffer').map(({ data }) => data)).toEqual([7]);
  });

  it('follows a second submit of commands that were recorded for one', async () => {
    const sketch = new Sketch();
    const [a, b] = [sketch.buffer(16), sketch.buffer(16)];
    const submit = { submitCount: 1, pSubmits: [{ commandBufferCount: 1, pCommandBuffers: [6] }] };
    sketch.add('vkBeginCommandBuffer', { pBeginInfo: { flags: 1 } }).add(...copy(a, b, 4));
    sketch.add('vkEndCommandBuffer', {});
    for (const byte of [1, 2]) sketch.write(a, 0, [byte, 0, 0, 0]).add('vkQueueSubmit', submit).frame();
    sketch.read(b, 0, 4).frame();
    const [{ data }] = (await sketch.through(trim({ frames: 2 }))).named('carbonWriteMemory');
    expect([...(await data.read())]).toEqual([2, 0, 0, 0]);
  });

  it('follows a copy past the end of its buffer into the next', async () => {
    const sketch = new Sketch();
    const memory = sketch.memory(64);
    const [first, second, target] = [sketch.buffer(16, memory), sketch.buffer(16, memory, 16), sketch.buffer(32)];
    sketch.submit(fill(first, 1), fill(second, 2), copy(first, target, 32)).frame();
    sketch.read(target, 16, 16).frame();
    const { named } = await sketch.through(trim({ frames: 1 }));
    expect(named('vkCmdFillBuffer').map(({ data }) => data)).toEqual([1, 2]);
  });

  it.each([0, 1])('rebuilds a framebuffer that died before its commands were submitted in frame %i', async (frame) => {
    const sketch = new Sketch();
    const { image, framebuffer, commands } = passOver(sketch, true);
    sketch.add('vkBeginCommandBuffer', { pBeginInfo: {} });
    for (const command of commands) sketch.add(...command);
    sketch.add('vkEndCommandBuffer', {}).add('vkDestroyFramebuffer', { framebuffer });
    if (frame) sketch.frame();
    sketch.add('vkQueueSubmit', { submitCount: 1, pSubmits: [{ commandBufferCount: 1, pCommandBuffers: [6] }] });
    if (!frame) sketch.frame();
    sketch.add('carbonShowImage', { image }).frame();
    const { calls, report } = await sketch.through(trim({ frames: 1 }));
    expect(calls.map(({ name }) => name).filter((name) => /Framebuffer|BeginRenderPass/.test(name))).toEqual([
      'vkCreateFramebuffer',
      'vkCmdBeginRenderPass',
      'vkDestroyFramebuffer',
    ]);
    expect(report.inexact).toBeUndefined();
  });

  it('names a buffer that died before the commands that read it were submitted', async () => {
    const sketch = new Sketch();
    const [a, b] = [sketch.buffer(16), sketch.buffer(16)];
    sketch.add('vkBeginCommandBuffer', { pBeginInfo: {} }).add(...copy(a, b));
    sketch.add('vkEndCommandBuffer', {}).add('vkDestroyBuffer', { buffer: a.buffer });
    sketch.add('vkQueueSubmit', { submitCount: 1, pSubmits: [{ commandBufferCount: 1, pCommandBuffers: [6] }] });
    sketch.frame().read(b, 0, 16).frame();
    const { report } = await sketch.through(trim({ frames: 1 }));
    expect(report.inexact).toEqual([{ object: `VkBuffer ${a.buffer}`, cause: expect.stringMatching(/destroyed it/) }]);
  });
});
