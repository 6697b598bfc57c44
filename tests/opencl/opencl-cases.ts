import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Call } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { type ReplaySource, recorderEnvironment, replay } from '@pvrcbn/native-capture/node';
import { expect } from 'vitest';
import { atEnd, inRepository, type RunOptions, run, scratch } from '../support/index.js';

export const OPENCL_CASES = inRepository('tests/programs/build/opencl-cases');
export const BY_READS = { PVRCARBON_frame_delimiters: 'clEnqueueRead' };

/** Each ends a frame with one read. */
export const CASES = execFileSync(OPENCL_CASES, { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 })
  .trim()
  .split('\n')
  .filter((name) => !['answers', 'features', 'given-source', 'scripted', 'two-apis', 'typedefs'].includes(name));

export const FFMPEG = [
  ...'ffmpeg -v error -init_hw_device opencl=cl -filter_hw_device cl -f lavfi -i testsrc=size=64x48:rate=5'.split(' '),
  ...'-frames:v 6 -vf format=rgba,hwupload,avgblur_opencl=3,hwdownload,format=rgba -f framemd5 -'.split(' '),
];

/** Runs a program under the recorder alone, which is far quicker than through `carbon record`. */
export async function recordParts(command: string[], env: Record<string, string> = BY_READS, options: RunOptions = {}) {
  const output = join(scratch(), 'trace.pvrcbn');
  const variables = recorderEnvironment({ output, options: { bundleParts: false } });
  const result = await run(command, { ...options, env: { ...variables, ...env }, seconds: 60 });
  return { ...result, path: `${output}.parts` };
}

export async function opened(path: string) {
  const trace = await openTrace(path);
  atEnd(() => void trace.close());
  return trace;
}

export async function collect(calls: AsyncIterable<Call>): Promise<Call[]> {
  const all: Call[] = [];
  for await (const call of calls) all.push(call.at());
  return all;
}

/** Replays, expects every read and map to match, and returns how many there were. */
export async function checkedReplay(source: ReplaySource): Promise<number> {
  const { problems, checks } = await replay(source, { offscreen: true, check: true, waitLimit: 20 });
  expect(problems.filter(({ kind }) => kind !== 'warning')).toEqual([]);
  return checks;
}
