import { createCall, Schema } from '@pvrcbn/format';
import { expect, test } from 'vitest';
import { diffText, diffTraces } from '../../src/index.js';
import { present, traceOf, vk } from './made-traces.js';

const diff = async (a, b, options?) => diffTraces(await traceOf(a), await traceOf(b), options);
const differences = async (a, b) => (await diff(a, b)).call?.differences;
const address = (at) => new Uint8Array(BigUint64Array.of(7n, at).buffer);

test('names the first call that differs, and each value as a dump spells it', async () => {
  const image = (format, width) => vk('vkCreateImage', { pCreateInfo: { format, extent: { width } } });
  const found = await diff([present(), image(37, 8), image(1, 1)], [present(), image(44, 9), image(2, 2)]);
  expect(found).toMatchObject({ same: false, matchingCalls: 1, call: { a: { number: 1, frame: 1 } } });
  expect(diffText(found)).toContain(
    '  pCreateInfo.format: "VK_FORMAT_R8G8B8A8_UNORM" -> "VK_FORMAT_B8G8R8A8_UNORM"\n  pCreateInfo.extent.width: 8 -> 9\n',
  );
});

test('finds one byte in bulk data, another link in a chain, another result and an early end', async () => {
  const write = (byte) => vk('carbonWriteMemory', { data: new Uint8Array(5000).fill(byte, 4321, 4322) });
  expect(await differences([write(1)], [write(2)])).toEqual([{ path: 'data[4321]', a: '0x01', b: '0x02' }]);
  const chained = ($type) => vk('vkAllocateMemory', { pAllocateInfo: { pNext: [{ $type }] } });
  expect(
    await differences([chained('VkMemoryAllocateFlagsInfo')], [chained('VkMemoryDedicatedAllocateInfo')]),
  ).toMatchObject([{ path: 'pAllocateInfo.pNext[0].$type' }]);
  expect(await differences([vk('vkDeviceWaitIdle')], [vk('vkDeviceWaitIdle', {}, { result: -4 })])).toEqual([
    { path: 'result', a: '"VK_SUCCESS"', b: '"VK_ERROR_DEVICE_LOST"' },
  ]);
  expect((await diff([present(), present()], [present()])).call).toMatchObject({ a: { number: 1 }, b: null });
});

test('objects may have other ids, but must be used alike', async () => {
  const run = (first, second, destroyed) => [
    vk('vkCreateBuffer', { pBuffer: first }),
    vk('vkCreateBuffer', { pBuffer: second }),
    vk('vkDestroyBuffer', { buffer: destroyed }),
  ];
  expect((await diff(run(1, 2, 1), run(2, 1, 2))).same).toBe(true);
  expect(await differences(run(1, 2, 1), run(2, 1, 1))).toMatchObject([{ path: 'buffer' }]);
});

test('a device address may move with its buffer, but not within it', async () => {
  const run = (base, offset) => [
    vk('vkGetBufferDeviceAddress', {}, { result: base }),
    vk('vkCmdPushConstants', { pValues: address(base + offset) }),
  ];
  expect((await diff(run(0x10000n, 16n), run(0x7700000n, 16n))).same).toBe(true);
  expect(await differences(run(0x10000n, 16n), run(0x7700000n, 32n))).toMatchObject([{ path: 'pValues[8]' }]);
});

test('timestamps may differ, but other query results may not', async () => {
  const run = (queryType, value) => [
    vk('vkCreateQueryPool', { pCreateInfo: { queryType }, pQueryPool: 5 }),
    vk('vkGetQueryPoolResults', { queryPool: 5, pData: address(value) }),
  ];
  expect([(await diff(run(2, 1n), run(2, 9n))).same, (await diff(run(0, 1n), run(0, 9n))).same]).toEqual([true, false]);
});

test('commands can be left out', async () => {
  const polled = [vk('vkGetFenceStatus'), present()];
  expect([
    (await diff(polled, [present()])).same,
    (await diff(polled, [present()], { ignore: ['vkGet*'] })).same,
  ]).toEqual([false, true]);
});

test('grabs that both traces have are compared, and a picture marks the pixels that differ', async () => {
  const params = ['width', 'height', 'downscale', 'pixels'].map((name, at) => ({
    name,
    type: at < 3 ? 'u32' : 'data',
  }));
  const own = new Schema([{ kind: 'command', name: 'carbonFrameGrab', id: 16000, api: 'carbon', params }]);
  const frame = (...pixels) => [
    createCall(own, 'carbonFrameGrab', { width: pixels.length / 3, height: 1, pixels: Uint8Array.from(pixels) }),
    present(),
  ];
  const images = {};
  const found = await diff(
    [frame(1, 2, 3), frame(1, 2, 3), frame(40, 40, 40, 0, 0, 0), frame(1, 2, 3)],
    [present(), frame(1, 2, 3), frame(40, 40, 40, 0, 9, 0), frame(1, 2, 3, 4, 5, 6)],
    { onImage: (name, { pixels }) => Object.assign(images, { [name]: [...pixels] }) },
  );
  expect(found.call).toBeUndefined();
  expect(found.grabs).toMatchObject({
    compared: 3,
    differing: [
      { frame: 2, differingPixels: 1, largestDifference: 9 },
      { frame: 3, sizes: ['1x1', '2x1'] },
    ],
  });
  expect(images).toEqual({ 'frame-2.png': [10, 10, 10, 255, 9, 0] });
});
