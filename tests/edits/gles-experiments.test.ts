import {
  constantColour,
  dropQueries,
  filterCalls,
  memoryAt,
  minimalTextures,
  onePixelViewport,
  onePrimitive,
  overdraw,
  replaceShader,
  simpleSampling,
  wireframe,
} from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { glmark } from '../support/index.js';
import { BACKGROUND, glesScene, IDS, TEXELS } from './gles-scene.js';
import { colourAt, colours, otherThan, played, recorded } from './playback.js';

const scene = glesScene();
const SQUARES = 2 * 32 * 32 - 16 * 16;
const picture = async (...transforms) => (await played(scene, ...transforms)).last;
const distinct = (shown) => [...new Set(colours(shown))].sort();

test('the scene itself has two squares with blended texels', async () => {
  const shown = await picture();
  expect(otherThan(shown, BACKGROUND)).toHaveLength(SQUARES);
  expect(distinct(shown).length).toBeGreaterThan(50);
});

test('wireframe draws the sides and diagonal of each square, and nothing else', async () => {
  const drawn = otherThan(await picture(wireframe()), BACKGROUND).map((at) => [
    (at % 64) + 0.5,
    63.5 - Math.floor(at / 64),
  ]);
  const near = (a, b) => Math.abs(a - b) <= 1;
  const lines = [8, 40, 24, 56].flatMap((side) => [([x]) => near(x, side), ([, y]) => near(y, side)]);
  lines.push(
    ...[48, 80].map(
      (sum) =>
        ([x, y]) =>
          near(x + y, sum),
    ),
  );
  expect(drawn.filter((point) => !lines.some((isOn) => isOn(point)))).toEqual([]);
  for (const isOn of lines) expect(drawn.filter(isOn).length).toBeGreaterThan(28);
});

test.each([
  ['that clears', []],
  ['that never clears', [filterCalls(({ name }) => name !== 'glClear')]],
])("overdraw counts one frame's layers, in a program %s", async (_, first) => {
  const shown = await picture(...first, overdraw());
  expect([2, 16, 32].map((x) => colourAt(shown, x, 63 - x))).toEqual(['000000', '401808', '803010']);
});

test('onePixelViewport reaches only the corner, though the program sets no viewport', async () => {
  expect(otherThan(await picture(onePixelViewport()), BACKGROUND)).toEqual([63 * 64]);
});

test('minimalTextures leaves the first texel', async () => {
  expect(distinct(await picture(minimalTextures()))).toEqual([BACKGROUND, TEXELS[0]]);
});

test('simpleSampling leaves only whole texels', async () => {
  expect(distinct(await picture(simpleSampling()))).toEqual([BACKGROUND, ...TEXELS].sort());
});

test('onePrimitive leaves the lower left half of each square', async () => {
  const shown = await picture(onePrimitive());
  const drawn = ([x, y]) => colourAt(shown, x, 63 - y) !== BACKGROUND;
  expect(
    [
      [10, 10],
      [38, 20],
      [50, 26],
      [54, 54],
    ].map(drawn),
  ).toEqual([true, false, true, false]);
});

test('constantColour paints the same pixels in one colour', async () => {
  const shown = await picture(constantColour({ colour: '20c040' }));
  expect(distinct(shown)).toEqual([BACKGROUND, '20c040']);
  expect(otherThan(shown, BACKGROUND)).toHaveLength(SQUARES);
});

test('replaceShader runs the new source, and refuses a binary', async () => {
  const code = '#version 300 es\nout lowp vec4 colour; void main() { colour = vec4(0, 1, 1, 1); }';
  expect(distinct(await picture(replaceShader({ shader: IDS.fragment, code })))).toEqual([BACKGROUND, '00ffff']);
  await expect(picture(replaceShader({ shader: IDS.fragment, code: new Uint8Array(8) }))).rejects.toThrow('is binary');
});

test('memoryAt follows a buffer through its binding', async () => {
  expect(await memoryAt(scene.calls, { object: IDS.indices, size: 6 })).toEqual(Uint8Array.of(9, 0, 0, 0, 1, 0));
});

test("glmark2's render targets survive the experiments, and its pixels survive dropQueries", async () => {
  const program = await recorded(glmark(['desktop', 'shadow'], 1, '64x64'));
  const original = await played(program);
  const quiet = await played(program, dropQueries());
  expect(quiet.frames.map(colours)).toEqual(original.frames.map(colours));
  expect(quiet.reports[0].dropped.glGetUniformLocation).toBeGreaterThan(0);
  const small = await played(program, minimalTextures(), simpleSampling(), wireframe());
  expect(colours(small.last)).not.toEqual(colours(original.last));
  expect(distinct((await played(program, constantColour())).last)).toContain('ff00ff');
});
