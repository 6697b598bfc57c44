import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { CL } from '@pvrcbn/native-capture/opencl';
import { memoryAt, shadersOf } from '@pvrcbn/transforms';
import { imagesAt, pictureAt } from '@pvrcbn/transforms/node';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { attemptCarbon, carbon, readPicture, run, scratch } from '../support/index.js';
import { BACKGROUND, glesScene, IDS, TEXELS } from './gles-scene.js';
import { colours, listed, otherThan, played, recordedCube, recordedOpenCl, strictly } from './playback.js';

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
  const [program] = await listed(shadersOf((await recordedOpenCl('user-events')).calls));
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
  const all = await listed((await recordedOpenCl('sampled-images')).calls);
  const at = all.findIndex(({ name }) => name === 'clCreateImage2D');
  const image_format = { image_channel_order: CL.CL_BGRA, image_channel_data_type: CL.CL_UNORM_INT8 };
  const host_ptr = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  const small = all[at].with({ image_format, image_width: 1, image_height: 2, image_row_pitch: 0, host_ptr });
  const images = await imagesAt(streamOf(all.with(at, small)), { ...strictly(), at: small.number });
  expect(images).toMatchObject([{ role: 'image', width: 1, height: 2, pixels: Uint8Array.of(3, 2, 1, 7, 6, 5) }]);
});

test("OpenCL's host writes add up to a buffer's contents", async () => {
  const { calls } = await recordedOpenCl('rectangles');
  const { args, number } = (await listed(calls)).find(({ name }) => name === 'clEnqueueWriteBufferRect');
  const [[x, y, z], width] = [args.buffer_origin, Number(args.region[0])];
  const offset = Number(x + (y + 1n) * args.buffer_row_pitch + z * args.buffer_slice_pitch);
  const secondRow = await memoryAt(calls, { object: args.buffer, call: number, offset, size: width });
  expect(secondRow).toEqual((await args.ptr.read()).slice(width, 2 * width));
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
