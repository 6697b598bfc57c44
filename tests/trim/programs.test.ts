import { it } from 'vitest';
import { vulkanCase, vulkanCases } from '../support/index.js';
import { expectCutReplays, recorded } from './cuts.js';

/** `TRIM_EVERY_CUT=1` tries each boundary in each way, which takes several minutes. */
const cuts = process.env.TRIM_EVERY_CUT
  ? [0, 1, 2, 3, 4, 5].flatMap((first) =>
      [{}, { bake: true }, { keepUnused: true }].map((options) => ({ first, options })),
    )
  : [
      { first: 3, options: {} },
      { first: 4, options: { bake: true } },
    ];

it.for(vulkanCases('bench', 'ending', 'scripted', 'no-window'))(
  'cuts through $name',
  async ({ name, tags, driver }) => {
    const whole = await recorded(vulkanCase(name), driver);
    for (const { first, options } of cuts) {
      await expectCutReplays(whole, first, Math.min(5, first + 1), {
        ...options,
        validate: !tags.includes('no-validation'),
      });
    }
  },
);
