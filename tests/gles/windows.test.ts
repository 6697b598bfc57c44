import { frameGrabs } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { replay } from '@pvrcbn/native-capture/node';
import { describe, expect, it } from 'vitest';
import {
  atEnd,
  CARBON,
  display,
  expectSameFrames,
  frameRange,
  readFrame,
  run,
  scratch,
  start,
  witness,
} from '../support/index.js';
import { expectCutReplays, expectReplays } from '../trim/cuts.js';
import { callsIn, GLES_CASES, recordCase } from './recorded.js';

const GRABS = { frameGrab: { enable: true } };

async function grabsIn(path: string) {
  const trace = await openTrace(path);
  atEnd(() => trace.close());
  const grabs = [];
  for await (const { frame, width, height, read } of frameGrabs(trace))
    grabs.push({ frame, picture: { width, height, rgb: Buffer.from((await read()).pixels) } });
  return grabs;
}

describe.each(['resized-any-time', 'multisampled-window', 'preserved-window'])('%s', (name) => {
  it('is grabbed, replayed and cut as the X server showed it', async () => {
    const whole = await recordCase(name, { options: GRABS });
    const alone = scratch();
    await run([GLES_CASES, name, '--out', alone], { window: true });
    expectSameFrames(alone, whole.shown);
    expect(await grabsIn(whole.trace)).toEqual(
      frameRange(0, 5).map((frame) => ({ frame, picture: readFrame(alone, frame) })),
    );
    await expectReplays(whole, whole.trace, frameRange(0, 5));
    await expectCutReplays(whole, 3, 4);
    if (!process.env.THOROUGH && name !== 'resized-any-time') return;
    await expectCutReplays(whole, 4, 5, { bake: true });
    const live = await recordCase(name, { options: { frames: '2-4' } });
    expectSameFrames(alone, live.shown);
    await expectReplays(live, live.trace, frameRange(2, 4));
  });
});

// It is replayed in a window, since Mesa 25.0 has no sRGB surface offscreen.
it('resolves a multisampled sRGB window as its swap does', async () => {
  const { trace, shown } = await recordCase('multisampled-srgb-window', { options: GRABS });
  expect(await grabsIn(trace)).toEqual(frameRange(0, 5).map((frame) => ({ frame, picture: readFrame(shown, frame) })));
  expect(await replay(trace, { check: true, env: await display() })).toMatchObject({ problems: [], checks: 6 });
});

it('keeps a preserved buffer in the window of a trim', async () => {
  const whole = await recordCase('preserved-window');
  const { path } = await expectCutReplays(whole, 4, 5);
  expect((await callsIn(path)).filter(({ name }) => name === 'eglSurfaceAttrib')).toHaveLength(1);
  const { shown } = await witness([CARBON, 'replay', path]);
  expect([0, 1].map((at) => readFrame(shown, at))).toEqual([4, 5].map((frame) => readFrame(whole.shown, frame)));
});

it.each([
  ['fixed-point-configs', [6, 8, 10]],
  ['floating-point-configs', [16]],
])('grabs and replays pbuffers of all %s, with the edges that multisampling smooths', async (name, greens) => {
  const { trace } = await recordCase(name, { options: GRABS });
  const configs = (await callsIn(trace)).filter(({ name }) => name === 'eglCreatePbufferSurface');
  const traits = configs.map(({ args }) => args.traits);
  expect(new Set(traits.map(({ green }) => green))).toEqual(new Set(greens));
  const reds = (await grabsIn(trace)).map(({ picture }) => new Set(picture.rgb.filter((_, at) => at % 3 === 0)).size);
  // No renderbuffer has 10 bits a channel and no alpha, so nothing can take the resolve of such a surface.
  expect(reds).toEqual(traits.map(({ samples, green, alpha }) => (samples && (green !== 10 || alpha) ? 5 : 2)));
  expect(await replay(trace, { offscreen: true, check: true })).toMatchObject({ problems: [], checks: traits.length });
});

it.each([
  [undefined, frameRange(0, 299)],
  ['1,3...', frameRange(0, 299).filter((frame) => frame % 2)],
])('grabs what each of several threads swaps in its own frame, of the frames %s', async (frames, expected) => {
  const { trace } = await recordCase('swapping-threads', { options: { frameGrab: { enable: true, frames } } });
  expect((await grabsIn(trace)).map(({ frame }) => frame)).toEqual(expected);
  expect(await replay(trace, { offscreen: true, check: true })).toMatchObject({
    problems: [],
    checks: expected.length,
  });
});

it('copies a preserved buffer across each swap where the driver cannot preserve it', async () => {
  const { trace } = await recordCase('preserved-window', { options: GRABS });
  const env = { XDG_RUNTIME_DIR: scratch(), WAYLAND_DISPLAY: 'carbon' };
  const flags = ['--backend=headless-backend.so', '--socket=carbon', '--no-config'];
  const weston = await start(['weston', ...flags], { env: { ...env, WAYLAND_DISPLAY: undefined } });
  await weston.printed(/Loading module .*desktop-shell/);
  const played = await replay(trace, { displayServer: 'wayland', check: true, env, waitLimit: 30 });
  weston.child.kill();
  await weston.done;
  expect(played).toMatchObject({ problems: [], checks: 6 });
});
