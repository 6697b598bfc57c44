import { it } from 'vitest';
import { vulkanCase, vulkanCases } from '../support/index.js';
import { expectCutReplays, expectLoopReplays, expectReplays, recorded } from './cuts.js';

const WAYS = {
  trim: (whole, first, judging) => expectCutReplays(whole, first, first + 1, judging),
  unused: (whole, first, judging) => expectCutReplays(whole, first, first + 1, { ...judging, keepUnused: true }),
  bake: (whole, first, judging) => expectCutReplays(whole, first, first + 1, { ...judging, bake: true }),
  loop: (whole, first, judging) => expectLoopReplays(whole, first, first + 1, 6, judging),
  async live({ command, driver }, first, judging) {
    const range = await recorded(command, driver, { frames: `${first}-${first + 1}` });
    await expectReplays(range, range.trace, [first, first + 1], judging);
  },
};

// Each program is trimmed, and every second one is cut in another way too. To try more, name the ways and the first frames:
// TRIM_WAYS=trim,unused,bake,loop,live TRIM_FROM=0,1,2,3,4
const programs = vulkanCases('bench', 'ending', 'scripted', 'no-window').map((program, index) => ({
  ...program,
  ways: process.env.TRIM_WAYS?.split(',') ?? ['trim', ...[['bake'], [], ['live'], [], ['loop'], []][index % 6]],
}));
const firsts = (process.env.TRIM_FROM ?? '3').split(',').map(Number);

it.for(programs)('cuts through $name: $ways', async ({ name, tags, driver, ways }) => {
  const command = vulkanCase(name);
  const whole = { ...(await recorded(command, driver)), command, driver };
  for (const way of ways) {
    for (const first of firsts) await WAYS[way](whole, first, { validate: !tags.includes('no-validation') });
  }
});
