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
import { signalRoute } from './signal-route.js';

export interface RecordOptions extends EnvironmentOptions {
  /** The program's working directory. */
  readonly cwd?: string;
  /** By default the program shares our streams. */
  readonly stdio?: Exclude<StdioOptions, 'pipe' | 'overlapped'>;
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

/** Settles with the program's status, once the session's traces are written. */
async function runInSession(
  [program, ...args]: readonly string[],
  options: RecordOptions,
  session: LocalSession,
): Promise<number> {
  const { cwd, stdio = 'inherit', signal } = options;
  const env = { ...options.env, CARBON_SESSION: await session.open() };
  let stopListening = (): void => {};
  try {
    const child = spawn(program, args, { cwd, stdio, env });
    const deliver = signalRoute(child, session.recorders);
    const stop = (): void => deliver('SIGTERM');
    const stopPassing = options.passSignals ? passSignals(deliver) : undefined;
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    stopListening = () => {
      signal?.removeEventListener('abort', stop);
      stopPassing?.();
    };
    const [code, killer] = await once(child, 'exit');
    return code ?? 128 + (constants.signals[killer as NodeJS.Signals] ?? 0);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = { ENOENT: 'there is no such program', EACCES: 'it is not executable' };
    throw new UsageError(`cannot run ${program}: ${causes[code] ?? message}`);
  } finally {
    await session.close().finally(stopListening);
  }
}

/**
 * Runs a program under the recorder, and bundles what it recorded however it ended.
 *
 * @example
 * const { status, traces } = await record(['vkcube', '--c', '60'], { output: 'cube.pvrcbn' });
 */
export async function record(command: readonly string[], given: RecordOptions = {}): Promise<RecordResult> {
  const [program] = command;
  if (!program) throw new UsageError('name a program to record');
  given.signal?.throwIfAborted();
  const { output } = given;
  const result = { status: 0, traces: [] as RecordedTrace[], failures: [] as string[] };
  let started = false;
  const session = new LocalSession(given.cutRanges, (event) => {
    started ||= event.type === 'started';
    if (event.type === 'written') result.traces.push({ path: event.path, info: event.info });
    if (event.type === 'failure') result.failures.push(event.message);
    given.onEvent?.(event);
  });
  if (output !== undefined) await checkOutput(output, [program, given.config ?? '']);
  const env = { ...(given.env ?? process.env), ...recorderEnvironment(given) };
  const settings = await checkSettings(given);

  result.status = await runInSession(command, { ...given, env }, session);
  const message = started ? undefined : whyNothingWasRecorded(program, settings, session.unrecorded);
  if (message) given.onEvent?.({ type: 'warning', message });
  return result;
}
