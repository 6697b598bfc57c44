import { join } from 'node:path';
import { type Call, streamOf } from '@pvrcbn/format';
import { writeTrace } from '@pvrcbn/format/node';
import { GL, gles } from '@pvrcbn/native-capture/gles';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { applyTransforms, cutAfter, trim } from '@pvrcbn/transforms';
import { exportCpp } from '@pvrcbn/transforms/node';
import { beforeAll, expect, it } from 'vitest';
import { glesScene } from '../edits/gles-scene.js';
import { addressesOf, listed, recordedCube } from '../edits/playback.js';
import {
  expectSameFrames,
  frameRange,
  framesIn,
  scratch,
  screenshots,
  VALIDATION,
  validationErrors,
} from '../support/index.js';
import { build, play } from './built.js';

const folder = scratch();

const VULKAN_IMAGES: [format: string, more?: { samples?: number; depth?: number }][] = [
  ...['R16G16B16A16_SFLOAT', 'B10G11R11_UFLOAT_PACK32', 'R32_SFLOAT', 'R16G16_UNORM', 'R8G8B8A8_SNORM'].map((name) => [
    name,
  ]),
  ...['A2B10G10R10_UNORM_PACK32', 'R8G8B8A8_SRGB', 'R16G16B16A16_SINT', 'D32_SFLOAT', 'D24_UNORM_S8_UINT'].map(
    (name) => [name],
  ),
  ['R8G8B8A8_UNORM', { samples: 4 }],
  ['D16_UNORM', { samples: 4 }],
  ['R8G8B8A8_UNORM', { depth: 3 }],
];

/** vkcube cut after its draw in frame 1, and then a frame for each image, which is cleared and shown. */
async function vulkanCalls(): Promise<Call[]> {
  const cube = await recordedCube();
  const [at] = await addressesOf(cube, 1, 'vkCmdDraw');
  const cut = await listed(applyTransforms(cube.calls, [trim({ frames: 1 }), cutAfter({ at })]).calls);
  // Only Vulkan 1.2 can resolve depth.
  const all = cut.map((call) =>
    call.name === 'vkCreateInstance'
      ? call.with({
          pCreateInfo: { ...call.args.pCreateInfo, pApplicationInfo: { apiVersion: (1 << 22) | (2 << 12) } },
        })
      : call,
  );
  const { device, pCommandPool: commandPool } = all.find(({ name }) => name === 'vkCreateCommandPool').args;
  const { queue } = all.at(-1).args;
  for (const [index, [name, { samples = 1, depth = 1 } = {}]] of VULKAN_IMAGES.entries()) {
    const add = (command, args, endsFrame = false) =>
      all.push(vulkan.create(command, args, { frame: 2 + index, endsFrame }));
    const [image, memory, commandBuffer] = [0, 1, 2].map((each) => 10_000 + 3 * index + each);
    const [format, extent, layout] = [VK[`VK_FORMAT_${name}`], { width: 5, height: 3 }, VK.VK_IMAGE_LAYOUT_GENERAL];
    const isDepth = name.startsWith('D');
    const range = { aspectMask: isDepth ? (name.includes('S8') ? 6 : 2) : 1, levelCount: 1, layerCount: 1 };
    const usage = 3 | (isDepth ? VK.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : 0);
    const shape = { imageType: depth > 1 ? 2 : 1, extent: { ...extent, depth }, mipLevels: 1, arrayLayers: 1 };
    add('vkCreateImage', { device, pCreateInfo: { ...shape, format, samples, usage }, pImage: image });
    add('vkAllocateMemory', { device, pAllocateInfo: { allocationSize: 1 << 20 }, pMemory: memory });
    add('vkBindImageMemory', { device, image, memory });
    add('vkAllocateCommandBuffers', {
      device,
      pAllocateInfo: { commandPool, commandBufferCount: 1 },
      pCommandBuffers: [commandBuffer],
    });
    add('vkBeginCommandBuffer', { commandBuffer, pBeginInfo: {} });
    const barrier = {
      dstAccessMask: VK.VK_ACCESS_TRANSFER_WRITE_BIT,
      newLayout: layout,
      image,
      subresourceRange: range,
    };
    const stages = { srcStageMask: 1, dstStageMask: VK.VK_PIPELINE_STAGE_TRANSFER_BIT };
    add('vkCmdPipelineBarrier', {
      commandBuffer,
      ...stages,
      imageMemoryBarrierCount: 1,
      pImageMemoryBarriers: [barrier],
    });
    const clear = { commandBuffer, image, imageLayout: layout, rangeCount: 1, pRanges: [range] };
    const colour = name.endsWith('INT')
      ? Uint32Array.of(77, -5, 900, 1)
      : new Uint32Array(Float32Array.of(0.3, -0.5, 2, 1).buffer);
    if (isDepth) add('vkCmdClearDepthStencilImage', { ...clear, pDepthStencil: { depth: 0.3, stencil: 200 } });
    else add('vkCmdClearColorImage', { ...clear, pColor: { uint32: [...colour] } });
    add('vkEndCommandBuffer', { commandBuffer });
    add('vkQueueSubmit', {
      queue,
      submitCount: 1,
      pSubmits: [{ commandBufferCount: 1, pCommandBuffers: [commandBuffer] }],
    });
    add('carbonShowImage', { queue, image, layout, format, samples, extent, arrayLayer: depth - 1 }, true);
  }
  return all;
}

const GLES_TARGETS: [format: string, samples?: number][] = [
  ['RGBA16F'],
  ['RGB10_A2'],
  ['RGBA8', 4],
  ['DEPTH_COMPONENT24'],
  ['RGB565'],
];

/** The scene's first frame, then a frame that glFinish ends for each target, and a cut after a draw to a texture. */
async function glesCalls(): Promise<Call[]> {
  const all = glesScene().all.filter(({ frame }) => frame === 0);
  const drawing = all.filter(({ name }) => /^gl(Clear$|Draw)/.test(name));
  const target = GL.GL_FRAMEBUFFER;
  const add = (name, args, frame) =>
    all.push(gles.create(name, args, { number: all.length, frame, endsFrame: name === 'glFinish' }));
  const draw = (frame) => all.push(...drawing.map((call, at) => call.at({ frame, number: all.length + at })));
  for (const [index, [name, samples = 0]] of GLES_TARGETS.entries()) {
    const [frame, renderbuffer] = [1 + index, 100 + index];
    const attachment = name.startsWith('D') ? GL.GL_DEPTH_ATTACHMENT : GL.GL_COLOR_ATTACHMENT0;
    const storage = { target: GL.GL_RENDERBUFFER, samples, internalformat: GL[`GL_${name}`], width: 48, height: 64 };
    add('glBindFramebuffer', { target, framebuffer: 200 + index }, frame);
    add('glBindRenderbuffer', { target: GL.GL_RENDERBUFFER, renderbuffer }, frame);
    add('glRenderbufferStorageMultisample', storage, frame);
    add(
      'glFramebufferRenderbuffer',
      { target, attachment, renderbuffertarget: GL.GL_RENDERBUFFER, renderbuffer },
      frame,
    );
    add('glEnable', { cap: GL.GL_DEPTH_TEST }, frame);
    add('glClear', { mask: GL.GL_DEPTH_BUFFER_BIT }, frame);
    draw(frame);
    add('glFinish', {}, frame);
  }
  const [frame, texture, layered] = [1 + GLES_TARGETS.length, 300, GL.GL_TEXTURE_2D_ARRAY];
  add('glBindTexture', { target: layered, texture }, frame);
  add(
    'glTexStorage3D',
    { target: layered, levels: 2, internalformat: GL.GL_RGBA8, width: 90, height: 90, depth: 2 },
    frame,
  );
  add('glFramebufferTextureLayer', { target, attachment: GL.GL_COLOR_ATTACHMENT0, texture, level: 1, layer: 1 }, frame);
  draw(frame);
  return listed(applyTransforms(streamOf(all), [cutAfter({ at: all.length - 2 })]).calls);
}

beforeAll(async () => {
  for (const [label, calls] of Object.entries({ vulkan: await vulkanCalls(), gles: await glesCalls() })) {
    await writeTrace(join(folder, `${label}.pvrcbn`), calls);
    expect((await exportCpp(join(folder, `${label}.pvrcbn`), join(folder, label), { label })).warnings).toEqual([]);
  }
  await build(folder, ['vulkan', 'gles']);
});

it.each([
  ['vulkan', frameRange(1, 1 + VULKAN_IMAGES.length)],
  ['gles', frameRange(0, 1 + GLES_TARGETS.length)],
])('an export of %s saves the pictures that a replay does, of any kind of target', async (label, all) => {
  const { frames, stdout, stderr } = await play(folder, label, { env: VALIDATION });
  expect(framesIn(frames)).toEqual(all);
  expectSameFrames(await screenshots(join(folder, `${label}.pvrcbn`)), frames, all);
  expect(validationErrors({ stdout, stderr })).toEqual([]);
});
