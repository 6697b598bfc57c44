import { type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { UsageError } from '@pvrcbn/format';
import { checkSettings } from './check-settings.js';
import { type EnvironmentOptions, recorderEnvironment } from './environment.js';
import type { RangeCutter } from './live-recording.js';
import { LocalSession } from './local-session.js';
import { whyNothingWasRecorded } from './nothing-recorded.js';
import { checkOutput } from './output-path.js';
import { passSignals } from './pass-signals.js';
import type { RecordedTrace, RecordingEvent } from './recording-event.js';

export interface RecordOptions extends EnvironmentOptions {
  /** The program's working directory. */
  readonly cwd?: string;
  /** By default the program shares our streams. */
  readonly stdio?: Exclude<StdioOptions, 'pipe'>;
  /** Hand the signals that this process gets, such as SIGTERM, to the program. */
  readonly passSignals?: boolean;
  /** Aborting sends the program SIGTERM. What it has recorded is still bundled and returned. */
  readonly signal?: AbortSignal;
  /** Cuts ranges while the program runs: pass `cutRanges` from `@pvrcbn/transforms/node`. Else all frames are kept. */
  readonly cutRanges?: RangeCutter;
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
  if (output !== undefined) await checkOutput(output, [program, given.config ?? '']);
  const env = { ...(given.env ?? process.env), ...recorderEnvironment(given) };
  const settings = await checkSettings(env, cwd);

  const result = { status: 0, traces: [] as RecordedTrace[], failures: [] as string[] };
  let started = false;
  const session = new LocalSession(given.cutRanges, (event) => {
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
