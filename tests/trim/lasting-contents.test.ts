import { openTrace } from '@pvrcbn/format/node';
import { afterEach, expect, it, vi } from 'vitest';
import { vulkanCase } from '../support/index.js';
import { expectCutReplays, expectReplays, recorded } from './cuts.js';

// In each of these programs a simulation feeds something that lasts, and that a plain copy cannot read back. The cut
// comes after a live tracker has forgotten the simulation's start, so only what is read back can make the frames right.
const [FIRST, LAST] = [12, 14];
const PROGRAMS = [
  ['lasting-samples', '1.3', 'live'],
  ['lasting-samples-colour', '1.4'],
  ['lasting-samples-depth', '1.4'],
  ['lasting-transient', '1.3', 'live'],
  ['lasting-sparse', '1.4', 'trim', 'live'],
  ['lasting-bytes', '1.3', 'live'],
  ['lasting-formats', '1.4'],
  ['lasting-queries', '1.4', 'live'],
  ['lasting-swapchain-drawn-ahead', '1.3', 'live'],
  ['lasting-swapchain-contents', '1.3', 'live'],
  ['lasting-swapchains', '1.4'],
  ['address-spans', '1.4', 'trim'],
  ['address-packed', '1.4', 'trim'],
] as const;

const CASES = PROGRAMS.flatMap(([name, driver, ...ways]) =>
  (process.env.TRIM_WAYS?.split(',') ?? (process.env.THOROUGH ? ['trim', 'bake', 'live'] : ways)).map((way) => ({
    name,
    driver,
    way,
  })),
);

afterEach(() => vi.unstubAllEnvs());

/** Each of the programs' own dispatches pushes a seed for all stages, and none of a set-up's does. */
async function expectNoHistory(path: string) {
  const trace = await openTrace(path);
  const repeated = [];
  for await (const { setup, name, args } of trace.calls()) {
    if (setup && name === 'vkCmdPushConstants' && args.stageFlags === 0x7fffffff) repeated.push(name);
  }
  await trace.close();
  expect(repeated).toEqual([]);
}

it.for(CASES)('$way cuts $name exactly', async ({ name, driver, way }) => {
  vi.stubEnv('CARBON_LIVE_HISTORY', '0');
  const command = vulkanCase(name, { frames: LAST + 4 });
  const from = await recorded(command, driver, way === 'live' ? { frames: `${FIRST}-${LAST}` } : {});
  if (way === 'live') await expectReplays(from, from.trace, [FIRST, FIRST + 1, LAST]);
  const path = way === 'live' ? from.trace : (await expectCutReplays(from, FIRST, LAST, { bake: way === 'bake' })).path;
  if (way !== 'trim') await expectNoHistory(path);
});
