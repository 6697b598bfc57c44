import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { applyTransforms, delimitFrames, dropQueries, filterCalls, type Transform, trim } from '@pvrcbn/transforms';
import { runCorpus } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { attemptCarbon, carbon, driverEnv, inRepository, scratch, vulkanCase } from '../support/index.js';

const cwd = scratch();
const inFolder = (...args: string[]) => attemptCarbon(args, { cwd });
let painted: string;

beforeAll(async () => {
  await carbon(['record', '-o', 'grabbed.pvrcbn', '--grab', 'all', '--', ...vulkanCase('draw')], { cwd, window: true });
  painted = (await carbon(['transform', 'grabbed.pvrcbn', '-o', 'bare.pvrcbn', '--use', 'constantColour'], { cwd }))
    .stderr;
});

describe('a trace with no grab and no read-back', () => {
  it('is unchecked, in the lines, the totals and JUnit', async () => {
    const { status, stdout } = await inFolder('test', 'bare.pvrcbn', 'grabbed.pvrcbn', '--junit', 'results.xml');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^unchecked bare.pvrcbn: .*\n +.*--grab/m);
    expect(stdout.match(/^ok.*?:/gm)).toEqual(['ok   grabbed.pvrcbn:']);
    expect(stdout).toMatch(/1 passed, 0 failed, 1 unchecked\n$/);
    expect(readFileSync(join(cwd, 'results.xml'), 'utf8')).toMatch(
      /skipped="1".*name="bare.pvrcbn"[^>]*>\s*<skipped message="unchecked/s,
    );
  });

  it('fails a strict test, as does a trim of frames that do not exist', async () => {
    const cases = [
      { name: 'bare', trace: join(cwd, 'bare.pvrcbn') },
      { name: 'beyond', trace: join(cwd, 'grabbed.pvrcbn'), trim: '3,70' },
    ].map((each) => ({ ...each, env: driverEnv('1.3') }));
    expect((await runCorpus(cases, { strict: true })).map(({ failure }) => failure?.message)).toEqual([
      expect.stringMatching(/^unchecked/),
      expect.stringContaining('lacks frame 70'),
    ]);
  });

  it('fails a replay only if that is strict', async () => {
    const nothing = expect.stringContaining('no read-back or frame grab');
    expect(await inFolder('replay', 'bare.pvrcbn', '--check')).toMatchObject({ status: 0, stderr: nothing });
    expect(await inFolder('replay', 'bare.pvrcbn', '--check', '--strict')).toMatchObject({
      status: 1,
      stderr: nothing,
    });
    expect((await inFolder('replay', 'grabbed.pvrcbn', '--strict')).stderr).toMatch(/^Replayed.* checks passed/);
  });
});

it('names the screenshots that a replay could not take, and fails if it is strict', async () => {
  const flags = ['--screenshots', '3', '--screenshots', '70', '--screenshot-dir', 'shots'];
  const absent = expect.stringMatching(/lacks frame 70: it has 0-5.*Saved 1 screenshot/s);
  expect(await inFolder('replay', 'grabbed.pvrcbn', ...flags)).toMatchObject({ status: 0, stderr: absent });
  expect(await inFolder('replay', 'grabbed.pvrcbn', ...flags, '--strict')).toMatchObject({ status: 1, stderr: absent });
});

it('says that a diff compared nothing, and fails if it is strict', async () => {
  const args = ['diff', 'grabbed.pvrcbn', 'bare.pvrcbn', '--frames', '70'];
  const said = {
    stdout: expect.stringMatching(/^No call was compared/),
    stderr: expect.stringContaining('nothing was compared'),
  };
  expect(await inFolder(...args)).toMatchObject({ status: 0, ...said });
  expect(await inFolder(...args, '--strict')).toMatchObject({ status: 1, ...said });
});

describe('a transform', () => {
  async function warningsOf(path: string, ...transforms: Transform[]): Promise<string[][]> {
    const trace = await openTrace(join(cwd, path));
    const { calls, reports } = applyTransforms(trace, transforms);
    for await (const _ of calls.batches());
    await trace.close();
    return reports.map(({ warnings }) => warnings.filter((text) => text.includes('drops')));
  }

  it('that changes the pixels says that it drops the grabs', () => {
    expect(painted).toContain('constantColour: it drops 6 frame grabs');
  });

  it('is blamed only for what it drops from the frames that remain', async () => {
    const dropOne = filterCalls(({ name, frame }) => name !== 'carbonFrameGrab' || frame !== 3);
    expect(await warningsOf('grabbed.pvrcbn', dropQueries(), trim({ frames: '2-4' }), dropOne)).toEqual([
      [],
      [],
      [expect.stringContaining('drops 1 frame grab,')],
    ]);
  });

  it('that numbers the frames anew counts all the grabs that it drops', async () => {
    expect(await warningsOf('grabbed.pvrcbn', delimitFrames({ delimiters: ['glFinish'] }))).toEqual([
      [expect.stringContaining('drops 6 frame grabs')],
    ]);
  });

  it("of a user's says that it drops read-backs", async () => {
    const program = [inRepository('tests/programs/build/opencl-cases'), 'independent-frames', '2'];
    await carbon(['record', '-o', 'compute.pvrcbn', '--', ...program], { cwd });
    const apply = `async *apply(calls) { for await (const call of calls) if (call.name !== 'clEnqueueReadBuffer') yield call; }`;
    writeFileSync(join(cwd, 'mine.mjs'), `export default () => ({ name: 'mine', ${apply} });`);
    const { stderr } = await inFolder('transform', 'compute.pvrcbn', '-o', 'out.pvrcbn', '--use', './mine.mjs');
    expect(stderr).toMatch(/mine: it drops \d+ read-back/);
  });
});
