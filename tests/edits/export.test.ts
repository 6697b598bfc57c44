import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { CL } from '@pvrcbn/native-capture/opencl';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { frameGraph, memoryAt, shadersOf } from '@pvrcbn/transforms';
import { imagesAt, pictureAt, timeline } from '@pvrcbn/transforms/node';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { attemptCarbon, carbon, driverEnv, glmark, inRepository, readPicture, run, scratch } from '../support/index.js';
import { BACKGROUND, glesScene, IDS, TEXELS } from './gles-scene.js';
import { colours, HARMLESS, listed, otherThan, played, recorded, recordedCase, recordedCube } from './playback.js';

const openCl = (name) => recorded([inRepository('tests/programs/build/opencl-cases'), name, '2']);
const strictly = (env = driverEnv('1.3')) => ({
  env,
  validate: true,
  onWarning: (text) => expect(text).toMatch(HARMLESS),
});

test('exported SPIR-V is valid and named by its stage', async () => {
  const { stdout } = await carbon(['export', 'shaders', (await recordedCube()).path, '-o', join(scratch(), 'new')]);
  const paths = stdout.trim().split('\n');
  expect(paths.map((path) => basename(path).replace(/\d+/, 'N'))).toEqual(['shader-N.vert.spv', 'shader-N.frag.spv']);
  for (const path of paths) await run(['spirv-val', path]);
});

test('sources that came in pieces are exported whole', async () => {
  const [, fragment] = await listed(shadersOf(glesScene().calls));
  expect(fragment).toMatchObject({ id: IDS.fragment, extension: 'frag' });
  expect(Buffer.from(fragment.bytes).toString()).toMatch(/^#version 300 es\n.*uniform sampler2D picture;.*}$/s);
  const [program] = await listed(shadersOf((await openCl('user-events')).calls));
  expect([program.extension, Buffer.from(program.bytes).toString()]).toEqual(['cl', expect.stringContaining('kernel')]);
});

test("vkcube's images are its target, its depth and its texture", async () => {
  const cube = await recordedCube();
  const folder = scratch();
  await carbon(['export', 'images', cube.path, '--frame', '0', '-o', folder]);
  const names = readdirSync(folder).sort();
  expect(names.map((name) => name.replace(/-\d+\.png/, ''))).toEqual([
    'colour0',
    'depth',
    'target.png',
    'texture-set0-binding1',
  ]);
  const [, depth, target, texture] = names.map((name) => readPicture(join(folder, name)));
  expect(target.rgb.equals((await played(cube)).frames[0].pixels)).toBe(true);
  expect([depth.rgb[0], depth.rgb[3 * (64 * 128 + 64)] < 255]).toEqual([255, true]);
  expect([texture.width, new Set(texture.rgb).size > 50]).toEqual([256, true]);
});

test("a recorded command's number stands for its first run, and a present for its frame", async () => {
  const cube = await recordedCube();
  const all = await listed(cube.calls);
  const numberOf = (name) => all.find((call) => call.name === name).number;
  const [drawn, shown] = [
    await pictureAt(cube.calls, numberOf('vkCmdDraw'), strictly()),
    await pictureAt(cube.calls, numberOf('vkQueuePresentKHR'), strictly()),
  ];
  expect(drawn).toEqual(shown);
  expect(PNG.sync.read(Buffer.from(drawn)).width).toBe(128);
  expect(await pictureAt(cube.calls, numberOf('vkCreateDevice'))).toBeUndefined();
});

test('OpenGL ES gives the target and the sampled texture', async () => {
  const { all, calls } = glesScene();
  const images = await imagesAt(calls, { ...strictly(), at: all.find(({ name }) => name === 'glDrawElements').number });
  expect(images.map(({ role }) => role)).toEqual(['target', 'colour0', 'texture-unit0']);
  expect(otherThan(images[0], BACKGROUND)).toHaveLength(32 * 32);
  expect(colours(images[2]).sort()).toEqual([...TEXELS].sort());
});

test('OpenCL gives what was put in an image', async () => {
  const all = await listed((await openCl('sampled-images')).calls);
  const at = all.findIndex(({ name }) => name === 'clCreateImage2D');
  const image_format = { image_channel_order: CL.CL_BGRA, image_channel_data_type: CL.CL_UNORM_INT8 };
  const host_ptr = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  const small = all[at].with({ image_format, image_width: 1, image_height: 2, image_row_pitch: 0, host_ptr });
  const images = await imagesAt(streamOf(all.with(at, small)), { ...strictly(), at: small.number });
  expect(images).toMatchObject([{ role: 'image', width: 1, height: 2, pixels: Uint8Array.of(3, 2, 1, 7, 6, 5) }]);
});

test("OpenCL's host writes add up to a buffer's contents", async () => {
  const { calls } = await openCl('rectangles');
  const { args, number } = (await listed(calls)).find(({ name }) => name === 'clEnqueueWriteBufferRect');
  const [[x, y, z], width] = [args.buffer_origin, Number(args.region[0])];
  const offset = Number(x + (y + 1n) * args.buffer_row_pitch + z * args.buffer_slice_pitch);
  const secondRow = await memoryAt(calls, { object: args.buffer, call: number, offset, size: width });
  expect(secondRow).toEqual((await args.ptr.read()).slice(width, 2 * width));
});

/** Each edge as the first words of its two labels. */
function edgesOf(dot) {
  const labels = new Map(
    Array.from(dot.matchAll(/(\w+) \[label="(?:[\d.]+ )?(\w+)/g), ([, node, word]) => [node, word]),
  );
  return Array.from(dot.matchAll(/(\w+) -> (\w+)/g), ([, from, to]) => `${labels.get(from)} > ${labels.get(to)}`);
}

test('a Vulkan graph follows a dispatch through a copy to the present', async () => {
  const edges = edgesOf(await frameGraph((await recordedCase('compute')).calls, { frame: 1 }));
  expect(edges.filter((edge) => edge !== 'buffer > vkCmdDispatch')).toEqual([
    'vkCmdDispatch > buffer',
    'buffer > vkCmdCopyBufferToImage',
    'vkCmdCopyBufferToImage > swapchain',
    'swapchain > vkQueuePresentKHR',
  ]);
});

test("an OpenGL ES graph joins the shadow map's pass to the pass that samples it", async () => {
  const dot = await frameGraph((await recorded(glmark(['shadow'], 2, '64x64'))).calls, { frame: 1 });
  const [, map] = /(object\d+_\d+) \[label="texture \d+\\n\d+x\d+ DEPTH/.exec(dot);
  expect(dot).toMatch(new RegExp(`work\\d+ -> ${map};.*${map} -> work\\d+;.*eglSwapBuffers`, 's'));
});

test('an OpenCL graph has kernels and reads', async () => {
  const edges = edgesOf(await frameGraph((await openCl('user-events')).calls, { frame: 0 }));
  expect(edges).toEqual(expect.arrayContaining(['clEnqueueNDRangeKernel > buffer', 'buffer > clEnqueueReadBuffer']));
});

test("an object's name stays plain text in a graph", async () => {
  const all = await listed((await recordedCube()).calls);
  const at = all.findIndex(({ name }) => name === 'vkCreateBuffer');
  const pNameInfo = { objectHandle: all[at].args.pBuffer, pObjectName: '</script><b>"\n\x1b[2J&lt;\\N' };
  const dot = await frameGraph(
    streamOf(all.toSpliced(at + 1, 0, vulkan.create('vkSetDebugUtilsObjectNameEXT', { pNameInfo }))),
    { frame: 0 },
  );
  expect(dot).toContain(String.raw`\n\"</script><b>\\\"\\n\\u001b[2J&amp;lt;\\\\N\"\n`);
});

async function slices({ calls, env }, frames?) {
  let text = '';
  await timeline(calls, { ...strictly(env), frames, write: (piece) => (text += piece) });
  const all = JSON.parse(text).traceEvents.filter(({ ph }) => ph === 'X');
  return { host: all.filter(({ pid }) => pid === 1), device: all.filter(({ pid }) => pid === 2) };
}

test("a timeline has each of a frame's calls, and the draw inside its pass, after its submit", async () => {
  const cube = await recordedCube();
  const { host, device } = await slices(cube, '1');
  const expected = await listed(cube.trace.calls({ first: 1, last: 1 }));
  expect(host.filter(({ args }) => 'call' in args).map(({ name }) => name)).toEqual(expected.map(({ name }) => name));
  expect(device.map(({ name }) => name)).toEqual(['command buffer', 'render pass', 'vkCmdDraw']);
  const [, pass, draw] = device;
  expect(pass.dur).toBeGreaterThan(0);
  expect(draw.ts).toBeGreaterThanOrEqual(host.find(({ name }) => name === 'vkQueueSubmit').ts);
  expect(draw.ts + draw.dur).toBeLessThanOrEqual(pass.ts + pass.dur + 0.002);
});

test.each([
  ['a suspended pass', () => recordedCase('dynamic-rendering'), 'render pass'],
  ['OpenGL ES', glesScene, 'glDrawArrays'],
  ['OpenCL', () => openCl('user-events'), 'clEnqueueReadBuffer'],
])('%s has device times', async (_, program, name) => {
  const { device } = await slices(await program());
  expect(device.filter((slice) => slice.name === name).length).toBeGreaterThanOrEqual(2);
  expect(device.some(({ dur }) => dur > 0)).toBe(true);
});

test('an export leaves its input alone, and no file when it fails', async () => {
  const { path } = await recordedCube();
  const [before, output] = [readFileSync(path), join(scratch(), 'timeline.json')];
  expect(await attemptCarbon(['export', 'graph', path, '-o', path])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is the input'),
  });
  expect((await attemptCarbon(['export', 'timeline', path, '--frames', '50', '-o', output])).status).toBe(2);
  expect([readFileSync(path).equals(before), existsSync(output)]).toEqual([true, false]);
});
