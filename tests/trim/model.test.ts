import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { it } from 'vitest';
import { scriptArbitrary } from '../programs/script-model.js';
import { scratch, vulkanCase } from '../support/index.js';
import { expectCutReplays, recorded } from './cuts.js';

/** `TRIM_RUNS` and `TRIM_SEED` make a longer run, or another one. `TRIM_PATH` goes straight to a failure. */
const numRuns = Number(process.env.TRIM_RUNS ?? 10);
const seed = Number(process.env.TRIM_SEED ?? 1);

const cutsReplay = fc.asyncProperty(
  scriptArbitrary,
  fc.nat(),
  fc.nat(2),
  fc.boolean(),
  async (script, from, more, keepUnused) => {
    const file = join(scratch(), 'script.txt');
    writeFileSync(file, script.text);
    const whole = await recorded(vulkanCase('scripted', { script: file }));
    const first = 1 + (from % (script.frames - 1));
    const last = Math.min(script.frames - 1, first + more);
    await expectCutReplays(whole, first, last, { keepUnused });
    await expectCutReplays(whole, first, last, { bake: true });
  },
);

// The draw's shaders use none of the bound set's descriptors, and lavapipe 22 follows them all the same.
it('writes the descriptors that earlier work bound and did not use', async () => {
  await fc.assert(cutsReplay, { seed: 2, path: '77', numRuns: 1, endOnFailure: true });
});

it('cuts generated programs at random, with and without baking', { timeout: 60_000 * numRuns }, async () => {
  await fc.assert(cutsReplay, { seed, numRuns, path: process.env.TRIM_PATH, endOnFailure: true });
});
