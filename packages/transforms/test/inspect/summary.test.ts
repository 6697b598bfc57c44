import { GL, gles } from '@pvrcbn/native-capture/gles';
import { expect, test } from 'vitest';
import { summarise, summaryText } from '../../src/index.js';
import { texelBits } from '../../src/inspect/summary/gles-texel-bits.js';
import { NASTY, traceOf, vk } from './made-traces.js';

test('Vulkan memory is counted by heap, at its peak', async () => {
  const allocate = (pMemory, memoryTypeIndex, allocationSize, result = 0) =>
    vk('vkAllocateMemory', { device: 2, pMemory, pAllocateInfo: { memoryTypeIndex, allocationSize } }, { result });
  const trace = await traceOf([
    vk('carbonDescribeDevice', {
      physicalDevice: 1,
      pProperties: { deviceName: NASTY, apiVersion: (1 << 22) | (3 << 12) | 5 },
      pMemoryProperties: {
        memoryHeapCount: 2,
        memoryHeaps: [{ size: 9000, flags: 1 }, { size: 8000 }],
        memoryTypeCount: 2,
        memoryTypes: [{ heapIndex: 1 }, { heapIndex: 0 }],
      },
    }),
    vk('vkCreateDevice', { physicalDevice: 1, pDevice: 2 }),
    allocate(3, 0, 100),
    allocate(4, 0, 200),
    vk('vkFreeMemory', { memory: 3 }),
    allocate(5, 0, 50),
    allocate(6, 1, 7),
    allocate(7, 1, 5000, -2),
    vk('vkCreateBuffer', { pCreateInfo: { size: 64 }, pBuffer: 8 }),
    vk('vkSetDebugUtilsObjectNameEXT', { pNameInfo: { objectHandle: 8, pObjectName: NASTY } }),
    vk('vkDestroyBuffer', { buffer: 8 }),
  ]);
  const summary = await summarise(trace);
  expect(summary.devices).toEqual([{ api: 'vulkan', name: NASTY, version: 'Vulkan 1.3.5' }]);
  expect(summary.memory).toMatchObject({
    heaps: [
      { deviceLocal: true, count: 1, peakBytes: 7 },
      { deviceLocal: false, count: 3, peakBytes: 300 },
    ],
    largest: [{ id: 8, bytes: 64, label: NASTY }],
  });
  expect(summaryText(summary).split(JSON.stringify(NASTY))).toHaveLength(3);
});

test('a texture counts its faces and levels, under whichever unit it is bound', async () => {
  const image = {
    target: GL.GL_TEXTURE_2D,
    internalformat: GL.GL_RGB,
    type: GL.GL_UNSIGNED_BYTE,
    width: 16,
    height: 16,
  };
  const trace = await traceOf([
    gles.create('eglMakeCurrent', { ctx: 1 }, { result: 1 }),
    gles.create('glBindTexture', { target: GL.GL_TEXTURE_2D, texture: 2 }),
    gles.create('glActiveTexture', { texture: GL.GL_TEXTURE1 }),
    gles.create('glBindTexture', { target: GL.GL_TEXTURE_2D, texture: 4 }),
    gles.create('glBindTexture', { target: GL.GL_TEXTURE_CUBE_MAP, texture: 3 }),
    gles.create('glTexStorage2D', {
      target: GL.GL_TEXTURE_CUBE_MAP,
      levels: 2,
      internalformat: GL.GL_RGBA8,
      width: 8,
      height: 8,
    }),
    gles.create('glActiveTexture', { texture: GL.GL_TEXTURE0 }),
    gles.create('glTexImage2D', image),
    gles.create('glTexImage2D', image),
    gles.create('glGenerateMipmap', { target: GL.GL_TEXTURE_2D }),
  ]);
  expect((await summarise(trace)).memory.largest).toMatchObject([
    { id: 3, bytes: 6 * (64 + 16) * 4 },
    { id: 2, bytes: 1024, description: '16x16 GL_RGB' },
  ]);
});

test.each([
  ['GL_R11F_G11F_B10F', 32],
  ['GL_RGB10_A2', 32],
  ['GL_SRGB8_ALPHA8', 32],
  ['GL_RGB565', 16],
  ['GL_RG16F', 32],
  ['GL_DEPTH24_STENCIL8', 32],
  ['GL_LUMINANCE_ALPHA', 16],
  ['GL_COMPRESSED_RGB8_ETC2', 4],
  ['GL_COMPRESSED_RGBA_ASTC_8x8', 2],
])('%s takes %i bits', (format, bits) => expect(texelBits(format)).toBe(bits));

test('memory is left out where it would take long, unless it is asked for', async () => {
  const trace = await traceOf(Array(10_001).fill(vk('vkDestroyBuffer')));
  expect(summaryText(await summarise(trace))).toContain('add --memory');
  expect((await summarise(trace, { memory: true })).memory).toBeDefined();
});
