import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { record, replay } from '@pvrcbn/native-capture/node';
import { loop, stateAt, verify } from '@pvrcbn/transforms';
import { cutRanges, transformFile, trimFile } from '@pvrcbn/transforms/node';
import { expect } from 'vitest';
import {
  type Driver,
  display,
  driverEnv,
  expectSameFrames,
  frameRange,
  pictureDifference,
  readFrame,
  readPicture,
  scratch,
  witnessEnv,
} from '../support/index.js';

export interface Recorded {
  trace: string;
  /** The folder of the frames that the program really showed. */
  shown: string;
  env: Record<string, string>;
}

/** Records a program under the witness, without the cost of starting the CLI. With `frames`, the ranges are cut live. */
export async function recorded(command: string[], driver: Driver = '1.3', { env: extra = {}, frames = '' } = {}) {
  const folder = scratch();
  const [output, shown, env] = [join(folder, 'whole.pvrcbn'), join(folder, 'shown'), driverEnv(driver)];
  const warnings = [];
  const { status, failures, traces } = await record(command, {
    output,
    env: { ...process.env, ...env, ...(await display()), ...witnessEnv(shown), ...extra },
    stdio: 'ignore',
    signal: AbortSignal.timeout(200_000),
    onEvent: (event) => event.type === 'warning' && warnings.push(event.message),
    options: { api: 'vulkan', ...(frames && { frames }) },
    cutRanges,
  });
  expect({ status, failures, warnings }).toEqual({ status: 0, failures: [], warnings: [] });
  return { trace: output, traces, shown, env };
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
    return screenshotDir;
  } finally {
    await trace.close();
  }
}

const BOUND = ['texture', 'buffer', 'sampler', 'program', 'pipeline', 'array', 'framebuffer', 'renderbuffer', 'id'];

/** Each object of the program that a trim keeps must start in the state that it had in the original. */
export async function expectSameState(original: string, trimmed: string, frame: number) {
  const traces = [await openTrace(original), await openTrace(trimmed)];
  try {
    const { value: first } = await traces[1].calls({ first: frame })[Symbol.asyncIterator]().next();
    const [expected, found] = await Promise.all(traces.map((trace) => stateAt(trace, first.number)));
    const kept = Object.keys(found.objects).filter((id) => id in expected.objects);
    expect(kept).not.toEqual([]);
    // A context cannot have an object bound that the trim has dropped.
    const bindsDropped = ({ name, args }) =>
      /^gl(Bind|Use)/.test(name) && BOUND.some((key) => args[key] && !(args[key] in found.objects));
    const comparable = ({ state, ...object }) => ({
      ...object,
      state:
        object.type === 'EGLContext'
          ? { ...state, bindings: state.bindings.filter((each) => !bindsDropped(each)) }
          : state,
    });
    const pick = ({ objects }) => Object.fromEntries(kept.map((id) => [id, comparable(objects[id])]));
    expect(pick(found)).toEqual(pick(expected));
  } finally {
    for (const trace of traces) await trace.close();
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
  const warnings = file.reports.flatMap((report) => report.warnings);
  expect(warnings.filter((text) => !text.includes('larger than its input'))).toEqual([]);
  await expectReplays(from, file.path, frameRange(first, last), options);
  // A bake adds usage flags, and stores results that may be larger than the work which made them.
  if (options.bake) return file;
  await expectSameState(from.trace, file.path, first);
  expect(statSync(file.path).size).toBeLessThanOrEqual(statSync(from.trace).size);
  return file;
}

/** Plays frames `first` to `last` three times within the whole trace, and judges every pass. */
export async function expectLoopReplays(
  from: Recorded,
  first: number,
  last: number,
  frames: number,
  judging: Judging = {},
) {
  const { path } = await transformFile(from.trace, join(scratch(), 'looped.pvrcbn'), [loop({ count: 3, first, last })]);
  const folder = await expectReplays(from, path, frameRange(0, frames - 1), judging);
  const later = frameRange(first, last).flatMap((frame) =>
    [2, 3].map((pass) => ({ frame, name: `frame-${frame}-pass-${pass}.png` })),
  );
  expect(
    readdirSync(folder)
      .filter((name) => name.includes('pass'))
      .sort(),
  ).toEqual(later.map(({ name }) => name).sort());
  for (const { frame, name } of later) {
    expect(pictureDifference(readFrame(from.shown, frame), readPicture(join(folder, name))), name).toBeUndefined();
  }
}
