import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { record, replay } from '@pvrcbn/native-capture/node';
import { verify } from '@pvrcbn/transforms';
import { trimFile } from '@pvrcbn/transforms/node';
import { expect } from 'vitest';
import {
  type Driver,
  display,
  driverEnv,
  expectSameFrames,
  frameRange,
  scratch,
  witnessEnv,
} from '../support/index.js';

export interface Recorded {
  trace: string;
  /** The folder of the frames that the program really showed. */
  shown: string;
  env: Record<string, string>;
}

/** Records a program under the witness, without the cost of starting the CLI. */
export async function recorded(command: string[], driver: Driver = '1.3', extra = {}): Promise<Recorded> {
  const folder = scratch();
  const [trace, shown, env] = [join(folder, 'whole.pvrcbn'), join(folder, 'shown'), driverEnv(driver)];
  const { status, failures } = await record(command, {
    output: trace,
    env: { ...process.env, ...env, ...(await display()), ...witnessEnv(shown), ...extra },
    stdio: 'ignore',
    signal: AbortSignal.timeout(200_000),
  });
  expect({ status, failures }).toEqual({ status: 0, failures: [] });
  return { trace, shown, env };
}

export interface Judging {
  validate?: boolean;
  /** Matches the problems that the whole trace has too. */
  allowed?: RegExp;
}

/** Holds a trace's frames against those that the program showed, with its read-backs, `verify` and the validation layer. */
export async function expectReplays(
  { shown, env }: Recorded,
  path: string,
  frames: number[],
  { validate = true, allowed }: Judging = {},
) {
  const trace = await openTrace(path);
  try {
    expect((await verify(trace)).problems.map(({ text }) => text)).toEqual([]);
    const screenshotDir = join(scratch(), 'replayed');
    const options = { offscreen: true, screenshots: 'all', screenshotDir, check: true, validate, waitLimit: 30 };
    const { problems } = await replay(trace, { ...options, env: { ...process.env, ...env } });
    const found = problems.filter(({ kind, text }) => kind !== 'warning' && !allowed?.test(text));
    expect(found.map(({ text, call }) => `${JSON.stringify(call)}: ${text}`)).toEqual([]);
    expectSameFrames(shown, screenshotDir, frames);
  } finally {
    await trace.close();
  }
}

/** Trims a recording to the frames from `first` to `last`, and judges the replay. */
export async function expectCutReplays(
  from: Recorded,
  first: number,
  last: number,
  options: Judging & Record<string, unknown> = {},
) {
  const player = { env: { ...process.env, ...from.env } };
  const [file] = await trimFile(from.trace, join(scratch(), 'cut.pvrcbn'), {
    ...options,
    frames: `${first}-${last}`,
    player,
  });
  expect(file.reports.flatMap(({ warnings }) => warnings)).toEqual([]);
  await expectReplays(from, file.path, frameRange(first, last), options);
  return file;
}
