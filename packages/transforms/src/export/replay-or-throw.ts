import type { CallStream } from '@pvrcbn/format';
import { describeProblem, type ReplayOptions, replay } from '@pvrcbn/native-capture/node';

export interface ReplayingOptions extends Pick<ReplayOptions, 'device' | 'env' | 'signal' | 'validate'> {
  /** Told of anything that may make the result differ from the program's. */
  onWarning?(text: string): void;
}

/** Replays with no window. A replay that stops early throws, and lesser problems are warnings. */
export async function replayOrThrow(
  calls: CallStream,
  options: ReplayingOptions,
  callbacks: ReplayOptions,
): Promise<void> {
  const { device, env, signal, validate, onWarning } = options;
  const { problems } = await replay(calls, { device, env, signal, validate, offscreen: true, ...callbacks });
  const fatal = problems.find(({ kind }) => kind === 'fatal');
  if (fatal) throw new Error(`the replay stopped: ${describeProblem(fatal)}`);
  for (const problem of problems) onWarning?.(describeProblem({ ...problem, kind: 'error' }));
}
