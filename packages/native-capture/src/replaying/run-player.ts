import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import type { CallStream } from '@pvrcbn/format';
import { pipeCalls } from '@pvrcbn/format/internal/calls';
import { nativeFile } from '../native-files.js';
import { type PlayerMessage, readPlayerMessages } from './player-messages.js';
import { playerEnvironment, type ReplayOptions } from './replay-options.js';

async function feed(calls: CallStream, input: Writable): Promise<void> {
  // A player that has stopped says why, so a broken pipe needs no report.
  input.on('error', () => {});
  for await (const part of pipeCalls(calls)) {
    if (input.destroyed) return;
    // The player reads ahead of what it plays, so this seldom waits for long.
    await new Promise((resolve) => input.write(part, resolve));
  }
  input.end();
}

/**
 * Plays `calls` in a new player, and hands each message to `take` until that returns false.
 * Returns how the process ended, once it has.
 */
export async function runPlayer(
  calls: CallStream,
  playerArguments: readonly string[],
  options: ReplayOptions,
  take: (message: PlayerMessage) => Promise<boolean>,
): Promise<string> {
  const { signal, quiet } = options;
  signal?.throwIfAborted();
  const printing = quiet ? 'ignore' : 2;
  const child = spawn(nativeFile('carbon-player'), playerArguments, {
    env: playerEnvironment(options),
    stdio: ['pipe', printing, printing, 'pipe'],
  });
  const failures: unknown[] = [];
  const stop = (): boolean => child.kill('SIGKILL');
  const fail = (error: unknown): void => {
    failures.push(error);
    stop();
  };
  const ending = new Promise<string>((resolve) => {
    child.once('error', fail).once('close', (status, cause) => resolve(cause ?? `status ${status}`));
  });
  signal?.addEventListener('abort', stop);
  const feeding = feed(calls, child.stdin as Writable).catch(fail);
  try {
    for await (const message of readPlayerMessages(child.stdio[3] as Readable)) {
      if (signal?.aborted || !(await take(message))) break;
    }
  } catch (error) {
    fail(error);
  }
  stop();
  await Promise.all([ending, feeding]);
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  if (failures.length) throw failures[0];
  return ending;
}
