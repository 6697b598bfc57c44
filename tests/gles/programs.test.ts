import { statSync } from 'node:fs';
import { replay } from '@pvrcbn/native-capture/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectSameFrames, frameRange, run, scratch } from '../support/index.js';
import { expectCutReplays, expectLoopReplays, expectReplays } from '../trim/cuts.js';
import { callsIn, GLES_CASES, glesCases, recordCase } from './recorded.js';

/** With THOROUGH=1, every program gets every kind of cut. */
const CUT_EVERY_WAY = ['compute', 'mapped-buffers', 'never-cleared', 'rendered-earlier', 'threads'];

describe.each(glesCases())('$name', ({ name, tags }) => {
  const judging = { allowed: tags.includes('fails') ? /failed in the recorded program/ : undefined };
  let whole: Awaited<ReturnType<typeof recordCase>>;
  beforeAll(async () => {
    whole = await recordCase(name);
  });

  it('draws the same in a replay and in a trim', async () => {
    await expectReplays(whole, whole.trace, frameRange(0, 5), judging);
    await expectCutReplays(whole, 3, 4, judging);
  });

  if (!process.env.THOROUGH && !CUT_EVERY_WAY.includes(name)) return;
  it('draws the same alone, and in a bake, a loop and a live range', async () => {
    const alone = scratch();
    await run([GLES_CASES, name, '--out', alone], { window: true });
    expectSameFrames(alone, whole.shown);
    await expectCutReplays(whole, 4, 5, { ...judging, bake: true });
    await expectLoopReplays(whole, 2, 3, 6, judging);
    const live = await recordCase(name, { options: { frames: '3-4' } });
    expectSameFrames(alone, live.shown);
    await expectReplays(live, live.trace, [3, 4], judging);
  });
});

it.each(['ping-pong', 'transform-feedback'])('bakes %s, which then has no history', async (name) => {
  const whole = await recordCase(name, { frames: 24 });
  const early = await expectCutReplays(whole, 6, 6, { bake: true });
  const late = await expectCutReplays(whole, 22, 22, { bake: true });
  expect(late.info.calls).toBe(early.info.calls);
  expect(statSync(late.path).size).toBeLessThan(1.3 * statSync(early.path).size);
});

it('cuts a live range after a history too long to keep', async () => {
  const live = await recordCase('ping-pong', { frames: 24, options: { frames: '22' } });
  await expectReplays(live, live.trace, [22]);
});

it('reports a read-back that differs', async () => {
  const calls = await callsIn((await recordCase('uniforms', { frames: 1 })).trace);
  const edited = calls.filter(({ name }) => name !== 'glUniform2f');
  const { problems } = await replay(edited, { offscreen: true, check: true });
  expect(problems.map(({ kind, call }) => [kind, call.name])).toEqual([['check', 'glReadPixels']]);
});

it.each(['page_guard', 'compare', 'write_watch'])('follows persistent mappings by %s', async (mode) => {
  const whole = await recordCase('persistent-mappings', { options: { memoryTracking: { mode } } });
  await expectReplays(whole, whole.trace, frameRange(0, 5));
});
