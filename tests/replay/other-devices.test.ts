import { describe, expect, test } from 'vitest';
import { expectSameFrames, frameRange, framesIn, readFrame, vulkanCase } from '../support/index.js';
import { cube, OTHER_DEVICE, recorded, replayed, WITH_OTHER_DEVICE } from './recordings.js';

const CASES = `draw-indexed texture compute contents-subresource-layouts memory-aliased-buffers memory-aliased-images
  memory-map-offsets memory-read-back swapchain-recreated`.split(/\s+/);

/** Two rasterisers disagree along edges. docs/replay.md states this tolerance. */
function expectAlike(shown, folder) {
  expect(framesIn(folder)).toEqual(frameRange(0, 1));
  for (const frame of framesIn(folder)) {
    const [expected, actual] = [shown, folder].map((each) => readFrame(each, frame).rgb);
    const far = expected.filter((value, at) => !(Math.abs(value - actual[at]) <= 8));
    expect(far.length / expected.length).toBeLessThan(0.01);
  }
}

describe.each([
  ['1.3', 'swiftshader'],
  ['swiftshader', '1.3'],
])('recorded on %s and replayed on %s', (from, driver) => {
  test('vkcube looks alike', async () => {
    const { trace, shown } = await recorded(cube(2), { driver: from });
    const { problems, folder, devices } = await replayed(trace, { driver, validate: true });
    expect(problems).toEqual([]);
    expect(devices[0]).toMatch(driver === '1.3' ? 'llvmpipe' : 'SwiftShader');
    expectAlike(shown, folder);
  });

  test.each(CASES.slice(0, 4))('%s is the same', async (name) => {
    const { trace, shown } = await recorded(vulkanCase(name, { frames: 2 }), { driver: from });
    const { problems, folder } = await replayed(trace, { driver, validate: true, check: true });
    expect(problems.filter(({ kind }) => kind !== 'warning')).toEqual([]);
    expectSameFrames(shown, folder);
  });
});

describe('on a device with other memory types, alignments and queue families', () => {
  const elsewhere = { layers: [OTHER_DEVICE], env: WITH_OTHER_DEVICE, validate: true };

  test.each(CASES)('%s is the same', async (name) => {
    const { trace, shown } = await recorded(vulkanCase(name, { frames: 3 }));
    const { problems, folder } = await replayed(trace, { ...elsewhere, check: true });
    expect(problems.filter(({ kind }) => kind !== 'warning')).toEqual([]);
    expectSameFrames(shown, folder);
  });

  test('vkcube is the same, but not without compatibility mode', async () => {
    const { trace, shown } = await recorded(cube(2));
    const { problems, folder, devices } = await replayed(trace, elsewhere);
    expect({ problems, devices }).toEqual({ problems: [], devices: ['Other device'] });
    expectSameFrames(shown, folder);
    expect((await replayed(trace, { ...elsewhere, compatibility: false, exitOnError: true })).ok).toBe(false);
  });

  test('vkcube recorded there is the same here', async () => {
    const { trace, shown } = await recorded([...cube(2), '--gpu_number', '0'], {
      env: { ...WITH_OTHER_DEVICE, VK_INSTANCE_LAYERS: OTHER_DEVICE },
    });
    const notes = [];
    const { problems, folder } = await replayed(trace, { validate: true, onProblem: ({ text }) => notes.push(text) });
    expect(problems).toEqual([]);
    expect(notes[0]).toMatch('recorded on Other device');
    expectSameFrames(shown, folder);
  });
});

describe('a device that lacks something', () => {
  test('is refused before the first frame, with the commands that need it', async () => {
    const { trace } = await recorded(vulkanCase('shader-objects', { frames: 1 }), { driver: '1.4' });
    const { problems, frames } = await replayed(trace, { driver: 'swiftshader', allowMissing: true });
    expect(frames).toBe(0);
    expect(problems).toMatchObject([{ kind: 'fatal', call: { name: 'vkCreateDevice' } }]);
    expect(problems[0].text).toMatch(
      /lacks VK_EXT_shader_object, .*shaderObject, and the trace calls .*vkCreateShadersEXT/,
    );
  });

  test('goes on without it only when told to', async () => {
    const { trace } = await recorded(vulkanCase('address-push-constants', { frames: 1 }));
    const text = expect.stringContaining('lacks shaderInt64');
    expect(await replayed(trace, { driver: 'swiftshader' })).toMatchObject({ problems: [{ kind: 'fatal', text }] });
    expect(await replayed(trace, { driver: 'swiftshader', allowMissing: true })).toMatchObject({
      ...{ ok: true, frames: 1 },
      problems: [{ kind: 'warning', text }],
    });
  });
});
