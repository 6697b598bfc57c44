import { join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { record, replay } from '@pvrcbn/native-capture/node';
import { applyTransforms, loop, trim, verify } from '@pvrcbn/transforms';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { generator, launch } from '../generated/gles/generator.js';
import { runGenerated } from '../generated/run-generated.js';
import { scratch } from '../support/index.js';
import { callsIn } from './recorded.js';

it('cuts generated programs, which then read back what the whole run did', { timeout: 900_000 }, async () => {
  const { findings, passed } = await runGenerated(generator, { count: 12, seed: 1, attempts: 0 });
  expect({ findings, passed }).toEqual({ findings: [], passed: 12 });
});

describe('a recording of generated programs', { timeout: 300_000 }, () => {
  let calls: Awaited<ReturnType<typeof callsIn>>;
  beforeAll(async () => {
    const folder = scratch();
    const { command } = launch(fc.sample(generator.programs, { seed: 2, numRuns: 4 }), folder, 3);
    const options = { output: join(folder, 'whole.pvrcbn'), signal: AbortSignal.timeout(200_000) };
    calls = await callsIn((await record(command, options)).traces[0].path);
  }, 300_000);

  async function problemsOf(given, transforms = []) {
    const result = applyTransforms(streamOf(given), transforms).calls;
    expect((await verify(result)).problems).toEqual([]);
    const { problems, checks } = await replay(result, { offscreen: true, check: true });
    expect(checks).toBeGreaterThan(8);
    return problems.map(({ text }) => text);
  }

  it('can be cut again', async () => {
    expect(await problemsOf(calls, [trim({ frames: '2-4', keepUnused: true }), trim({ frames: '3-4' })])).toEqual([]);
  });

  it('reads back the same in each pass of a loop', async () => {
    expect(await problemsOf(calls, [loop({ count: 2, first: 2, last: 4 })])).toEqual([]);
  });

  it('is cut and replayed by the names of its uniforms, wherever they were', async () => {
    const move = (location: number): number => (location < 0 ? location : 90 - 7 * location);
    const moved = calls.map((call) => {
      const { linked, location } = call.args;
      if (location !== undefined) return call.with({ location: move(location) });
      const uniforms = linked?.uniforms?.map((each) => ({ ...each, locations: each.locations?.map(move) }));
      return uniforms ? call.with({ linked: { ...linked, uniforms } }) : call;
    });
    expect(await problemsOf(moved, [trim({ frames: '3-4' })])).toEqual([]);
  });

  it('fails its checks when the work before the cut is lost', async () => {
    const lost = calls.filter(({ name, frame }) => frame > 2 || !/^gl(Draw[AE]|Clear|Dispatch|TexSub)/.test(name));
    expect(await problemsOf(lost, [trim({ frames: '3-4' })])).not.toEqual([]);
  });
});
