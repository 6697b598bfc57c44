import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { it } from 'vitest';
import { scriptArbitrary } from '../programs/script-model.js';
import { scratch, vulkanCase } from '../support/index.js';
import { expectCutReplays, recorded } from './cuts.js';

/** `TRIM_RUNS` and `TRIM_SEED` make a longer run, or another one. */
const numRuns = Number(process.env.TRIM_RUNS ?? 10);
const seed = Number(process.env.TRIM_SEED ?? 1);

it('cuts generated programs at random, with and without baking', { timeout: 60_000 * numRuns }, async () => {
  const property = fc.asyncProperty(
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
  await fc.assert(property, { seed, numRuns, endOnFailure: !process.env.TRIM_SHRINK });
});
