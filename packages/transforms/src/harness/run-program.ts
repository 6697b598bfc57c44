import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';

/** How much of a failed program's output is shown. */
export const TAIL_LENGTH = 1000;

/**
 * Puts a command under the `timeout` of coreutils, with no limit of its own. A SIGTERM to that reaches all the
 * command's children, and a SIGKILL follows for those that ignore it.
 */
export const stoppable = (command: readonly string[]): string[] => ['timeout', '--kill-after=2', '0', ...command];

/** Throws the end of the program's output unless it exits with 0. `env` adds to ours. */
export async function runProgram(
  command: readonly string[],
  { cwd, env, signal }: { cwd?: string; env?: NodeJS.ProcessEnv; signal: AbortSignal },
): Promise<void> {
  signal.throwIfAborted();
  const [program, ...args] = stoppable(command);
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  let tail = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      tail = (tail + text).slice(-TAIL_LENGTH);
    });
  }
  const stop = (): boolean => child.kill();
  signal.addEventListener('abort', stop);
  const [status, name] = await once(child, 'close').finally(() => signal.removeEventListener('abort', stop));
  if (status !== 0) throw new Error(`${basename(command[0])} ended with ${name ?? status}\n${tail}`.trim());
}
