import { type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants as modes } from 'node:fs';
import { access, mkdir, stat } from 'node:fs/promises';
import { constants } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { checkSettings } from './check-settings.js';
import { type EnvironmentOptions, recorderEnvironment } from './environment.js';
import { LocalSession } from './local-session.js';
import { whyNothingWasRecorded } from './nothing-recorded.js';
import { passSignals } from './pass-signals.js';
import type { RecordedTrace, RecordingEvent } from './recording-event.js';

export interface RecordOptions extends EnvironmentOptions {
  /** The trace to write, relative to our working directory. It overrules `filename`, and takes its placeholders. */
  readonly output?: string;
  /** The program's working directory. */
  readonly cwd?: string;
  /** By default the program shares our streams. */
  readonly stdio?: Exclude<StdioOptions, 'pipe'>;
  /** Hand the signals that this process gets, such as SIGTERM, to the program. */
  readonly passSignals?: boolean;
  /** Aborting sends the program SIGTERM. What it has recorded is still bundled and returned. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RecordingEvent) => void;
}

export interface RecordResult {
  /** The program's exit status, or 128 + N if signal N ended it. */
  readonly status: number;
  /** One for each process that used an API, or for each of its ranges. */
  readonly traces: readonly RecordedTrace[];
  /** Why any recording failed. */
  readonly failures: readonly string[];
}

/** A pattern for `filename` that holds in any working directory. It is checked now, not after a long run. */
export async function outputPattern(output: string, inputs: readonly string[] = []): Promise<string> {
  const found = await stat(output).catch(() => undefined);
  if (!output || output.endsWith('/') || (found && !found.isFile())) {
    throw new UsageError(`${JSON.stringify(output)} cannot be the output: name a file`);
  }
  for (const input of inputs) {
    const other = found && (await stat(input).catch(() => undefined));
    if (other && other.ino === found.ino && other.dev === found.dev)
      throw new UsageError(`${output} is an input: choose another output`);
  }
  if (!dirname(output).includes('%')) {
    await mkdir(dirname(output), { recursive: true })
      .then(() => access(dirname(output), modes.W_OK))
      .catch((error) => Promise.reject(new UsageError(`cannot write ${output}: ${error.message}`)));
  }
  return isAbsolute(output) ? resolve(output) : join(process.cwd().replaceAll('%', '%%'), output);
}

/**
 * Runs a program under the recorder, and bundles what it recorded however it ended.
 *
 * @example
 * const { status, traces } = await record(['vkcube', '--c', '60'], { output: 'cube.pvrcbn' });
 */
export async function record(command: readonly string[], given: RecordOptions = {}): Promise<RecordResult> {
  const [program, ...args] = command;
  if (!program) throw new UsageError('name a program to record');
  given.signal?.throwIfAborted();
  const { output, cwd, stdio = 'inherit' } = given;
  const inputs = [program, given.config ?? ''];
  const options =
    output === undefined ? given.options : { ...given.options, filename: await outputPattern(output, inputs) };
  const env = { ...(given.env ?? process.env), ...recorderEnvironment({ ...given, options }) };
  const settings = await checkSettings(env, cwd);

  const result = { status: 0, traces: [] as RecordedTrace[], failures: [] as string[] };
  let started = false;
  const session = new LocalSession((event) => {
    started ||= event.type === 'started';
    if (event.type === 'written') result.traces.push({ path: event.path, info: event.info });
    if (event.type === 'failure') result.failures.push(event.message);
    given.onEvent?.(event);
  });
  const child = spawn(program, args, { cwd, stdio, env: { ...env, CARBON_SESSION: await session.open() } });
  const stop = (): boolean => child.kill('SIGTERM');
  const stopPassing = given.passSignals ? passSignals(child) : undefined;
  given.signal?.addEventListener('abort', stop);
  if (given.signal?.aborted) stop();
  try {
    const [code, signal] = await once(child, 'exit').catch((error: NodeJS.ErrnoException) => {
      const causes: Record<string, string> = { ENOENT: 'there is no such program', EACCES: 'it is not executable' };
      throw new UsageError(`cannot run ${program}: ${causes[error.code ?? ''] ?? error.message}`);
    });
    result.status = code ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
  } finally {
    given.signal?.removeEventListener('abort', stop);
    await session.close();
    stopPassing?.();
  }
  const message = started ? undefined : whyNothingWasRecorded(program, settings);
  if (message) given.onEvent?.({ type: 'warning', message });
  return result;
}
