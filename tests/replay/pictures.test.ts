import { toRgb } from '@pvrcbn/native-capture/internal/replay';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { expect, test } from 'vitest';
import { imageBarrier, QUEUE, WrittenCalls, wholeImage } from './written-calls.js';

const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;
const extent = { width: 4, height: 4 };
const COLOUR = VK.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | 3;
const DEPTH = VK.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | 3;

/** The driver clears each to red 1, green 0.2 and blue 0, or to a depth of 0.2. */
const CLEARED = [
  ['B8G8R8A8_UNORM', 1, [255, 51, 0]],
  ['R8G8B8A8_UNORM', 4, [255, 51, 0]],
  ['R8G8B8A8_SRGB', 1, [255, 124, 0]],
  ['R8G8_SNORM', 1, [255, 50, 0]],
  ['R5G6B5_UNORM_PACK16', 1, [255, 53, 0]],
  ['A2B10G10R10_UNORM_PACK32', 1, [255, 51, 0]],
  ['B10G11R11_UFLOAT_PACK32', 1, [255, 51, 0]],
  ['R16G16B16A16_SFLOAT', 1, [255, 51, 0]],
  ['R32G32_SFLOAT', 1, [255, 51, 0]],
  ['D16_UNORM', 1, [51, 51, 51]],
  ['D32_SFLOAT', 4, [51, 51, 51]],
  ['D24_UNORM_S8_UINT', 4, [51, 51, 51]],
  ['D32_SFLOAT_S8_UINT', 1, [51, 51, 51]],
];

test('carbonShowImage gives a picture of colour, depth, multisampled and compressed images', async () => {
  const written = new WrittenCalls({ pEnabledFeatures: { textureCompressionBC: 1 } });
  const show = (image, format, samples) =>
    written.add('carbonShowImage', { queue: QUEUE, image, layout: GENERAL, format, samples, extent });
  for (const [name, samples] of CLEARED) {
    const [format, isDepth] = [VK[`VK_FORMAT_${name}`], name.startsWith('D')];
    const image = written.image({ format, samples, usage: isDepth ? DEPTH : COLOUR });
    const subresourceRange = wholeImage(isDepth ? (name.includes('S8') ? 6 : 2) : 1);
    const target = { image, imageLayout: GENERAL, rangeCount: 1, pRanges: [subresourceRange] };
    written.run([
      imageBarrier({ image, subresourceRange }),
      isDepth
        ? ['vkCmdClearDepthStencilImage', { ...target, pDepthStencil: { depth: 0.2, stencil: 255 } }]
        : ['vkCmdClearColorImage', { ...target, pColor: { float32: [1, 0.2, 0, 1] } }],
    ]);
    show(image, format, samples);
  }

  const format = VK.VK_FORMAT_BC1_RGB_UNORM_BLOCK;
  const [dstImage, memory] = [written.image({ format }), written.memory(64)];
  written.write(memory, 0, [0xe0, 0x07]);
  const pRegions = [{ imageSubresource: { aspectMask: 1, layerCount: 1 }, imageExtent: { ...extent, depth: 1 } }];
  const copy = { srcBuffer: written.buffer(memory, 0, 8), dstImage, dstImageLayout: GENERAL, regionCount: 1, pRegions };
  written.run([imageBarrier({ image: dstImage }), ['vkCmdCopyBufferToImage', copy]]);
  show(dstImage, format, 1);

  const { problems, pictures } = await written.play({ driver: '1.4' });
  expect(problems).toEqual([]);
  const lastPixels = pictures.map(({ pixels }) => [...pixels.subarray(45)]);
  expect(lastPixels).toEqual([...CLEARED.map(([, , pixel]) => pixel), [0, 255, 0]]);
});

const texel = (format, bytes, wanted?) =>
  [...toRgb({ width: 1, height: 1, format, bytes: Uint8Array.from(bytes), bottomUp: false }, wanted)].join();

test('a screenshot format changes how colours are stored', () => {
  expect(texel('R8G8B8_UNORM', [255, 51, 0], 'SRGB')).toBe('255,124,0');
  expect(texel('R8G8B8_SRGB', [255, 124, 0], 'UNORM')).toBe('255,51,0');
  expect(texel('R8G8B8_SRGB', [255, 124, 0], 'SRGB')).toBe('255,124,0');
  expect(texel('R8G8B8_UNORM', [255, 51, 0], 'SNORM')).toBe('127,25,0');
  for (const whole of ['USCALED', 'SSCALED', 'UINT', 'SINT'])
    expect(texel('R8G8B8_UNORM', [255, 51, 200], whole)).toBe('1,0,1');
});

test('integers keep their values, shared exponents apply, and rows can be turned over', () => {
  expect(texel('R16G16_SINT', [200, 0, 255, 255])).toBe('200,0,0');
  expect(texel('S8_UINT', [9])).toBe('9,9,9');
  expect(texel('E5B9G9R9_UFLOAT_PACK32', [0x00, 0x01, 0x01, 0x80])).toBe('255,128,0');
  const rows = { width: 1, height: 2, format: 'R8_UNORM', bytes: Uint8Array.of(1, 2), bottomUp: true };
  expect([...toRgb(rows)]).toEqual([2, 0, 0, 1, 0, 0]);
  expect(toRgb({ ...rows, format: 'G8_B8R8_2PLANE_420_UNORM' })).toBeUndefined();
});
