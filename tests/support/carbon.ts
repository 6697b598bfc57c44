import { join } from 'node:path';
import { inRepository } from './paths.js';
import { attempt, type Result, type RunOptions, run } from './run.js';
import { scratch } from './scratch.js';

/** The command under test. */
export const CARBON = process.env.CARBON ?? inRepository('packages/cli/bin/carbon.js');

/** Runs `carbon`, and throws unless it exits with 0. */
export function carbon(args: string[], options?: RunOptions): Promise<Result> {
  return run([CARBON, ...args], options);
}

/** Runs `carbon`, whatever its status. */
export function attemptCarbon(args: string[], options?: RunOptions): Promise<Result> {
  return attempt([CARBON, ...args], options);
}

/** Replays with no display, and returns the folder that holds every frame. `flags` go to `carbon replay`. */
export async function screenshots(trace: string, options: RunOptions & { flags?: string[] } = {}): Promise<string> {
  const folder = join(scratch(), 'replayed');
  const flags = ['--offscreen', '--screenshots', 'all', '--screenshot-dir', folder, ...(options.flags ?? [])];
  await carbon(['replay', trace, ...flags], options);
  return folder;
}
