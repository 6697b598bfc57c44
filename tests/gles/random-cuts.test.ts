import { streamOf } from '@pvrcbn/format';
import { GL } from '@pvrcbn/native-capture/gles';
import { replay } from '@pvrcbn/native-capture/node';
import { applyTransforms, loop, trim, verify } from '@pvrcbn/transforms';
import { bake } from '@pvrcbn/transforms/node';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { callsOf, STEP_NAMES } from './random-program.js';

const FRAMES = 6;
const byte = fc.noBias(fc.nat(255));
const step = fc.tuple(
  fc.noBias(fc.constantFrom(...STEP_NAMES)),
  byte.map((value) => value > 200),
  byte,
  byte,
  byte,
);
const frames = fc.array(fc.array(step, { maxLength: 60, size: 'max' }), { minLength: FRAMES, maxLength: FRAMES });

async function play(calls) {
  const pictures = [];
  const onScreenshot = ({ frame, pixels }) => void pictures.push([frame, Buffer.from(pixels).toString('base64')]);
  const { problems } = await replay(calls, { offscreen: true, screenshots: 'all', onScreenshot });
  return { pictures, problems };
}

// TRIM_RUNS and TRIM_SEED choose the programs, and TRIM_SHRINK=1 shrinks one that fails.
it('cuts random programs, which then draw what the whole program drew', { timeout: 3_000_000 }, async () => {
  const property = fc.asyncProperty(
    frames,
    fc.integer({ min: 1, max: FRAMES - 1 }),
    fc.nat(1),
    async (steps, first, more) => {
      // The driver says which calls fail, as it would have told the recorder.
      const drafted = callsOf(steps);
      const whole = await play(drafted);
      const failed = new Set(
        whole.problems.map(({ call, text }) => (/it raised GL_|none is bound/.test(text) ? call.number : text)),
      );
      expect([...failed].filter((each) => typeof each === 'string')).toEqual([]);
      const calls = drafted.map((call) =>
        failed.has(call.number) ? call.with({ error: GL.GL_INVALID_OPERATION }) : call,
      );
      const last = Math.min(first + more, FRAMES - 1);
      const range = whole.pictures.slice(first, last + 1);
      expect(range).toHaveLength(last - first + 1);

      const cut = { frames: `${first}-${last}` };
      for (const transforms of [[trim(cut)], [trim(cut), bake()], [trim({ ...cut, keepUnused: true }), trim(cut)]]) {
        const trimmed = applyTransforms(streamOf(calls), transforms).calls;
        expect((await verify(trimmed)).problems).toEqual([]);
        expect(await play(trimmed)).toEqual({ pictures: range, problems: [] });
      }
      const looped = await play(applyTransforms(streamOf(calls), [loop({ count: 2, first, last })]).calls);
      expect(looped).toEqual({ pictures: whole.pictures.toSpliced(first, 0, ...range), problems: [] });
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.TRIM_SEED ?? 1),
    numRuns: Number(process.env.TRIM_RUNS ?? 4),
    endOnFailure: !process.env.TRIM_SHRINK,
  });
});
