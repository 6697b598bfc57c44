import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  constantColour,
  dropQueries,
  mapCalls,
  minimalTextures,
  onePixelViewport,
  onePrimitive,
  overdraw,
  shadersOf,
  simpleSampling,
  wireframe,
} from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { attemptCarbon, carbon, pixelAt, readFrame, run, scratch, screenshots } from '../support/index.js';
import { colourAt, colours, listed, otherThan, played, recordedCase, recordedCube } from './playback.js';

const GREY = '333333';
const cube = await recordedCube();
const original = (await played(cube)).last;
const covered = otherThan((await played(cube, constantColour())).last, GREY);

const picture = async (...transforms) => (await played(cube, ...transforms)).last;
const editing = (name, edit) => mapCalls((call) => (call.name === name ? edit(call) : undefined));
const editingPipeline = (edit) =>
  editing('vkCreateGraphicsPipelines', (call) =>
    call.with({ pCreateInfos: call.args.pCreateInfos.map((info) => ({ ...info, ...edit(info) })) }),
  );
const bothSides = editingPipeline((info) => ({
  pRasterizationState: { ...info.pRasterizationState, cullMode: 0 },
  pDepthStencilState: { ...info.pDepthStencilState, depthTestEnable: 0 },
}));

test('constantColour paints the cube in one colour', async () => {
  const shown = await picture(constantColour({ colour: '20c040' }));
  expect(new Set(colours(shown))).toEqual(new Set([GREY, '20c040']));
  expect(covered).toEqual(expect.arrayContaining(otherThan(original, GREY)));
  expect(covered.length).toBeLessThan(1.05 * otherThan(original, GREY).length);
});

test('wireframe leaves thin lines', async () => {
  const lines = otherThan(await picture(constantColour(), wireframe()), GREY);
  expect(lines.length).toBeGreaterThan(200);
  expect(lines.length).toBeLessThan(covered.length / 4);
});

test('overdraw counts one layer of a culled cube, and two of an unculled one', async () => {
  const [once, twice] = [await picture(overdraw()), await picture(bothSides, overdraw())];
  expect(otherThan(once, '000000')).toEqual(covered);
  expect([colourAt(once, 64, 64), colourAt(twice, 64, 64)]).toEqual(['401808', '803010']);
});

test.each(['draw-over', 'dynamic-rendering', 'shader-objects', 'pipeline-libraries'])(
  'overdraw starts each frame of %s from black',
  async (name) => {
    const { last } = await played(await recordedCase(name), overdraw());
    const found = new Set(colours(last));
    expect(['000000', '401808', '803010', 'c04818']).toEqual(expect.arrayContaining([...found]));
    expect(found).toContain('401808');
    expect(colourAt(last, 0, 0)).toBe('000000');
  },
);

test('onePixelViewport draws the first pixel alone', async () => {
  const whole = editing('vkCmdSetViewport', (call) =>
    call.with({ pViewports: [{ y: 128, width: 128, height: -128, maxDepth: 1 }] }),
  );
  expect(otherThan(await picture(constantColour(), onePixelViewport()), GREY)).toEqual([0]);
  expect(otherThan(await picture(whole, constantColour(), onePixelViewport()), GREY)).toEqual([0]);
});

test('onePrimitive draws what three vertices draw', async () => {
  const shown = await picture(bothSides, constantColour(), onePrimitive());
  const three = editing('vkCmdDraw', (call) => call.with({ vertexCount: 3 }));
  expect(colours(shown)).toEqual(colours(await picture(bothSides, constantColour(), three)));
  expect(otherThan(shown, GREY).length).toBeGreaterThan(20);
});

test('minimalTextures leaves one colour on each face', async () => {
  const { last, reports } = await played(cube, minimalTextures());
  expect(reports[0].textures).toBe(1);
  expect(new Set(colours(last)).size).toBeLessThan(8);
  expect(new Set(colours(original)).size).toBeGreaterThan(50);
});

test('minimalTextures shrinks a texture that was copied in', async () => {
  const program = await recordedCase('texture');
  const { calls, last } = await played(program, minimalTextures());
  const images = (await listed(calls)).filter(({ name }) => name === 'vkCreateImage');
  expect(images.map(({ args }) => args.pCreateInfo.extent.width)).toContain(1);
  expect(new Set(colours(last)).size).toBe(1);
});

test('simpleSampling undoes linear filtering', async () => {
  const linear = editing('vkCreateSampler', (call) =>
    call.with({ pCreateInfo: { ...call.args.pCreateInfo, magFilter: 1, minFilter: 1 } }),
  );
  expect(colours(await picture(linear))).not.toEqual(colours(original));
  expect(colours(await picture(linear, simpleSampling()))).toEqual(colours(original));
});

test('dropQueries keeps the pixels', async () => {
  const { last, reports } = await played(cube, dropQueries());
  expect(colours(last)).toEqual(colours(original));
  expect(reports[0].dropped.vkGetPhysicalDeviceProperties).toBeGreaterThan(0);
});

test('replaceShader takes a file on the command line, and refuses the wrong kind', async () => {
  const [source, compiled, output] = ['red.frag', 'red.spv', 'red.pvrcbn'].map((name) => join(scratch(), name));
  writeFileSync(
    source,
    '#version 450\nlayout(location = 0) out vec4 colour; void main() { colour = vec4(1, 0, 0, 1); }',
  );
  await run(['glslangValidator', '-V', source, '-o', compiled]);
  const ids = Object.fromEntries((await listed(shadersOf(cube.calls))).map(({ stage, id }) => [stage, id]));
  const use = (shader, file) => [
    'transform',
    cube.path,
    '-o',
    output,
    '--use',
    `replaceShader=shader:${shader},file:${file}`,
  ];
  await carbon(use(ids.frag, compiled));
  expect(pixelAt(readFrame(await screenshots(output, { flags: ['--validate'] }), 1), 64, 64)).toEqual([255, 0, 0]);
  const written = readFileSync(output);
  for (const [args, message] of [
    [use(ids.frag, source), 'must be SPIR-V'],
    [use(ids.vert, compiled), 'has the entry points vert "main"'],
    [use(9999, compiled), 'has no shader 9999'],
  ]) {
    expect(await attemptCarbon(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect(readFileSync(output).equals(written)).toBe(true);
});
