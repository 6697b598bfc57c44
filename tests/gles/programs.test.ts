import { statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { expectSameFrames, frameRange, run, scratch } from '../support/index.js';
import { expectCutReplays, expectLoopReplays, expectReplays } from '../trim/cuts.js';
import { GLES_CASES, glesCases, recordCase } from './recorded.js';

describe.each(glesCases())('$name', ({ name, tags }) => {
  const judging = { allowed: tags.includes('fails') ? /failed in the recorded program/ : undefined };

  it('draws the same alone, under the recorder and in a replay, a trim, a bake, a loop and a live range', async () => {
    const alone = scratch();
    await run([GLES_CASES, name, '--out', alone], { window: true });
    const whole = await recordCase(name);
    expectSameFrames(alone, whole.shown);
    await expectReplays(whole, whole.trace, frameRange(0, 5), judging);
    await expectCutReplays(whole, 3, 4, judging);
    await expectCutReplays(whole, 4, 5, { ...judging, bake: true });
    await expectLoopReplays(whole, 2, 3, 6, judging);
    const live = await recordCase(name, { options: { frames: '3-4' } });
    expectSameFrames(alone, live.shown);
    await expectReplays(live, live.trace, [3, 4], judging);
  });

  if (!tags.includes('feedback')) return;
  it('has no history once it is baked', async () => {
    const whole = await recordCase(name, { frames: 24 });
    const [early, late] = [
      await expectCutReplays(whole, 6, 6, { bake: true }),
      await expectCutReplays(whole, 22, 22, { bake: true }),
    ];
    expect(late.info.calls).toBe(early.info.calls);
    expect(statSync(late.path).size).toBeLessThan(1.3 * statSync(early.path).size);
  });
});

it.each(['page_guard', 'compare', 'write_watch'])('follows persistent mappings by %s', async (mode) => {
  const whole = await recordCase('persistent-mappings', { options: { memoryTracking: { mode } } });
  await expectReplays(whole, whole.trace, frameRange(0, 5));
});
