import { describe, expect, it } from 'vitest';
import {
  expectSameFrames,
  framesIn,
  glmark,
  run,
  scratch,
  VALIDATION,
  validationErrors,
  vulkanCase,
  vulkanCases,
  witness,
} from '../support/index.js';

/** CI checks each program once. `THOROUGH=1` checks each on both drivers. */
const THOROUGH = Boolean(process.env.THOROUGH);

describe.concurrent('alone, a test program is valid and shows what its model says', () => {
  const cases = vulkanCases('bench', 'ending', 'scripted').flatMap((each) => [
    ...(THOROUGH && each.driver === '1.3' ? [each] : []),
    { ...each, driver: '1.4' },
  ]);
  it.each(cases)('$name on $driver', async ({ name, tags, driver }) => {
    const env = tags.includes('no-validation') ? {} : VALIDATION;
    const result = await run(vulkanCase(name, { frames: THOROUGH ? 12 : 4 }), { window: true, driver, env });
    expect(validationErrors(result)).toEqual([]);
  });
});

describe('the witness', () => {
  it('sees what a program reads back from its own window, through resizes', async () => {
    const out = scratch();
    expectSameFrames(out, (await witness(vulkanCase('swapchain-recreated', { out }))).shown);
  });

  it('sees each frame of an EGL program', async () => {
    expect(framesIn((await witness(glmark(['build'], 3))).shown)).toEqual([0, 1, 2]);
  });

  it('tells the frames of two programs apart', async () => {
    const [draw, clear] = [await witness(vulkanCase('draw')), await witness(vulkanCase('clear'))];
    expect(() => expectSameFrames(draw.shown, clear.shown)).toThrow(/^frame 0: /);
  });
});
