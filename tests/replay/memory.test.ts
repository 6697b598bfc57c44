import { VK } from '@pvrcbn/native-capture/vulkan';
import { expect, test } from 'vitest';
import { OTHER_DEVICE, WITH_OTHER_DEVICE } from './recordings.js';
import { CACHED, COHERENT, copyBuffer, imageBarrier, QUEUE, WrittenCalls } from './written-calls.js';

const ELSEWHERE = { layers: [OTHER_DEVICE], env: WITH_OTHER_DEVICE };
const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;
const wordBytes = (...words) => [...new Uint8Array(BigUint64Array.from(words).buffer)];

test('a write is made of runs, and the rest of an allocation is zero', async () => {
  const written = new WrittenCalls();
  const memory = written.memory(1 << 20);
  const [runs, data] = [Uint8Array.of(1, 2, 3, 1), Uint8Array.of(7, 8, 9)];
  written.onDevice('carbonWriteMemory', { memory, offset: 500, runsSize: 4, runs, dataSize: 3, data });
  written.fetch(memory, 500, 8);
  expect(await written.play()).toMatchObject({ problems: [], fetched: [[0, 7, 8, 0, 0, 0, 9, 0]] });
});

test.each([
  ['coherent', COHERENT],
  ['not coherent', CACHED],
])('buffers at offsets that the device forbids keep their contents, in memory that is %s', async (_, type) => {
  const written = new WrittenCalls();
  const memory = written.memory(1024, type);
  written.write(memory, 64, [1, 2]);
  const [from, to, alias] = [64, 128, 128].map((offset) => written.buffer(memory, offset, 64));
  const first = written.buffer(memory, 0, 64);
  written.write(memory, 66, [3, 4]);
  written.run([copyBuffer(from, to, 4)]);
  written.run([copyBuffer(alias, first, 4)]);
  written.fetch(memory, 126, 6);
  for (const buffer of [to, alias]) written.onDevice('vkDestroyBuffer', { buffer });
  written.fetch(memory, 128, 4);
  written.fetch(memory, 0, 4);
  const { problems, fetched } = await written.play(ELSEWHERE);
  expect(problems).toEqual([]);
  expect(fetched.map((bytes) => bytes.join(''))).toEqual(['001234', '1234', '1234']);
});

test('an alias that the device cannot keep draws a warning', async () => {
  const written = new WrittenCalls();
  const memory = written.memory(1024);
  written.buffer(memory, 0, 1024);
  written.buffer(memory, 64, 64);
  expect((await written.play(ELSEWHERE)).problems).toMatchObject([
    { kind: 'warning', text: expect.stringContaining('shared memory') },
  ]);
});

test('a linear image with another pitch gets its rows, whenever the layout is asked for', async () => {
  const written = new WrittenCalls();
  const memory = written.memory(4096);
  const format = VK.VK_FORMAT_R8_UNORM;
  const initialLayout = VK.VK_IMAGE_LAYOUT_PREINITIALIZED;
  written.write(memory, 1000, [10, 11, 12, 13]);
  const image = written.image({ format, tiling: VK.VK_IMAGE_TILING_LINEAR, initialLayout }, memory);
  const pLayout = { offset: 1000, size: 400, rowPitch: 100 };
  written.onDevice('vkGetImageSubresourceLayout', {
    image,
    pSubresource: { aspectMask: VK.VK_IMAGE_ASPECT_COLOR_BIT },
    pLayout,
  });
  written.write(memory, 1300, [40, 41, 42, 43]);
  written.run([imageBarrier({ image, oldLayout: initialLayout })]);
  written.add('carbonShowImage', { queue: QUEUE, image, layout: GENERAL, format, extent: { width: 4, height: 4 } });
  const { problems, pictures } = await written.play();
  expect(problems).toEqual([]);
  expect([...pictures[0].raw.bytes]).toEqual([10, 11, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0, 40, 41, 42, 43]);
});

test('an image that moves between two families which are now one changes its layout once', async () => {
  const written = new WrittenCalls();
  const image = written.image({ format: VK.VK_FORMAT_R8_UNORM });
  const queue = written.newId();
  written.onDevice('vkGetDeviceQueue', { queueFamilyIndex: 1, pQueue: queue });
  const commandPool = written.create('CommandPool', { queueFamilyIndex: 1 });
  const oldLayout = VK.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
  const transfer = imageBarrier({ image, oldLayout, srcQueueFamilyIndex: 0, dstQueueFamilyIndex: 1 });
  written.run([imageBarrier({ image, newLayout: oldLayout }), transfer]);
  written.run([transfer], { queue, commandPool });
  written.create('Buffer', {
    size: 4,
    usage: 1,
    sharingMode: 1,
    queueFamilyIndexCount: 2,
    pQueueFamilyIndices: [0, 1],
  });
  expect((await written.play()).problems).toEqual([]);
  expect((await written.play(ELSEWHERE)).problems).toEqual([]);
  expect((await written.play({ compatibility: false })).problems).toMatchObject([{ kind: 'fatal' }]);
});

test('addresses come back as they were recorded, even that of a new buffer where an old one was', async () => {
  const features = { $type: 'VkPhysicalDeviceBufferDeviceAddressFeatures', bufferDeviceAddress: 1 };
  const written = new WrittenCalls({ pNext: [features] });
  const flags = { $type: 'VkMemoryAllocateFlagsInfo', flags: VK.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT };
  const ADDRESS = 0x1234_5678_0000n;
  const addressed = () => {
    const buffer = written.buffer(
      written.memory(256, COHERENT, [flags]),
      0,
      256,
      VK.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    );
    written.onDevice('vkGetBufferDeviceAddress', { pInfo: { buffer } }, ADDRESS);
    return buffer;
  };
  const memory = written.memory(512);
  const [table, copy] = [0, 256].map((offset) => written.buffer(memory, offset, 256));
  const old = addressed();
  written.write(memory, 0, wordBytes(ADDRESS + 16n, ADDRESS + 256n, ADDRESS + 257n));
  written.write(memory, 0, [32]);
  written.onDevice('vkDestroyBuffer', { buffer: old });
  addressed();
  // The copy holds only what the device saw, so it comes back right only if that was the new buffer's address.
  written.run([
    copyBuffer(table, copy, 16),
    ['vkCmdCopyBuffer', { srcBuffer: table, dstBuffer: copy, regionCount: 1, pRegions: [{ dstOffset: 20, size: 8 }] }],
  ]);
  written.fetch(memory, 256, 8);
  written.fetch(memory, 276, 8);
  written.fetch(memory, 9, 15);
  const { problems, fetched } = await written.play();
  expect(problems).toEqual([]);
  expect(fetched[0]).toEqual(wordBytes(ADDRESS + 32n));
  // An address at no multiple of 8 is not translated back, which shows that the device saw another one.
  expect(fetched[1]).not.toEqual(fetched[0]);
  expect(fetched[2]).toEqual(wordBytes(ADDRESS + 256n, ADDRESS + 257n).slice(1));
});
