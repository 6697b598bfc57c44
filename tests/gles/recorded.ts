import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { record } from '@pvrcbn/native-capture/node';
import { cutRanges } from '@pvrcbn/transforms/node';
import { expect } from 'vitest';
import { atEnd, display, driverEnv, inRepository, scratch, witnessEnv } from '../support/index.js';

export const GLES_CASES = inRepository('tests/programs/build/gles-cases');

/** The programs of tests/programs/gles that draw frames. */
export function glesCases() {
  const lines = execFileSync(GLES_CASES, ['--list'], { encoding: 'utf8', timeout: 60_000 }).trim().split('\n');
  return lines
    .map((line) => line.trim().split(' '))
    .map(([name, ...tags]) => ({ name, tags }))
    .filter(({ tags }) => !tags.includes('probe'));
}

async function recordInto(folder: string, command: string[], options, extraEnv) {
  const env = driverEnv('1.3');
  const trace = join(folder, 'whole.pvrcbn');
  const warnings = [];
  const { status, failures, traces } = await record(command, {
    output: trace,
    options: { api: 'gles', ...options },
    cutRanges,
    env: { ...process.env, ...env, ...(await display()), ...extraEnv },
    stdio: ['ignore', 'ignore', 'inherit'],
    signal: AbortSignal.timeout(200_000),
    onEvent: (event) => event.type === 'warning' && warnings.push(event.message),
  });
  expect({ status, failures, warnings }).toEqual({ status: 0, failures: [], warnings: [] });
  return { trace, traces, env, shown: join(folder, 'shown') };
}

/** Records one of the programs. `shown` has the frames as the program itself read them. */
export function recordCase(name: string, { frames = 6, options = {}, env = {} } = {}) {
  const folder = scratch();
  const delimiters = name === 'surfaceless' && { frameDelimiters: 'glFinish' };
  const command = [GLES_CASES, name, '--frames', `${frames}`, '--out', join(folder, 'shown')];
  return recordInto(folder, command, { ...delimiters, ...options }, env);
}

/** Records a program that shows a window. `shown` has the frames that reached the X server. */
export function recordShown(command: string[], { options = {}, env = {} } = {}) {
  const folder = scratch();
  return recordInto(folder, command, options, { ...witnessEnv(join(folder, 'shown')), ...env });
}

export async function callsIn(path: string) {
  const trace = await openTrace(path);
  atEnd(() => trace.close());
  const calls = [];
  for await (const call of trace.calls()) calls.push(call.at());
  return calls;
}
