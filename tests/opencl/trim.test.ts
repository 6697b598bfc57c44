import { join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { applyTransforms, loop, trim, verify } from '@pvrcbn/transforms';
import { bake } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import { carbon, scratch } from '../support/index.js';
import { BY_READS, CASES, checkedReplay, collect, OPENCL_CASES, opened, recordParts } from './opencl-cases.js';

const recordCase = async (...args: (string | number)[]) =>
  opened((await recordParts([OPENCL_CASES, ...args.map(String)])).path);
const apply = (trace, ...transforms) => collect(applyTransforms(trace, transforms).calls);
const launches = (calls) => calls.filter(({ name, setup }) => setup && name === 'clEnqueueNDRangeKernel').length;

async function expectChecks(calls, least: number) {
  expect((await verify(streamOf(calls))).problems).toEqual([]);
  expect(await checkedReplay(calls)).toBeGreaterThanOrEqual(least);
}

describe('OpenCL programs', () => {
  it.each(CASES)('%s replays whole, and trimmed, baked and looped', async (name) => {
    const trace = await recordCase(name);
    expect(trace.info.frames.count).toBe(5);
    expect(await checkedReplay(trace)).toBeGreaterThanOrEqual(5);
    // The driver caches no linked program, so each further replay of that one takes seconds.
    if (name === 'compile-and-link' && !process.env.THOROUGH)
      return expectChecks(await apply(trace, trim({ frames: 3 })), 1);
    await expectChecks(await apply(trace, trim({ frames: '2-4' }), trim({ frames: '3-4' }), loop({ count: 2 })), 2);
    const baked = await apply(trace, trim({ frames: '2-3' }), bake());
    // A launch that a user event holds up at the cut has yet to run.
    expect(launches(baked)).toBeLessThanOrEqual(/user-events|gated-reads|forwarded-reads/.test(name) ? 1 : 0);
    await expectChecks(baked, 1);
  });
});

describe('an OpenCL trim', () => {
  it('holds no work and no buffer of frames that it does not depend on', async () => {
    const setup = (await apply(await recordCase('independent-frames'), trim({ frames: 4 }))).filter(
      (call) => call.setup,
    );
    expect(launches(setup)).toBe(0);
    expect(setup.filter(({ name }) => name === 'clCreateBuffer')).toHaveLength(2);
  });

  it('keeps the history of feedback, which a bake removes', async () => {
    const trace = await recordCase('feedback', 20);
    expect(launches(await apply(trace, trim({ frames: 19 })))).toBe(19);
    const [early, late] = [
      await apply(trace, trim({ frames: 2 }), bake()),
      await apply(trace, trim({ frames: 19 }), bake()),
    ];
    expect(late.length).toBe(early.length);
  });

  it.each(['maps', 'sampled-images', 'user-events'])('of %s can be made while the program runs', async (name) => {
    const output = join(scratch(), 'live.pvrcbn');
    await carbon(['record', '-o', output, '--frames', '12-13', '--', OPENCL_CASES, name, '15'], { env: BY_READS });
    const calls = await collect((await opened(output)).calls());
    expect(launches(calls)).toBeLessThan(2);
    await expectChecks(calls, 2);
  });
});
