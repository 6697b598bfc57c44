import { join } from 'node:path';
import { CARBON } from './carbon.js';
import { inRepository } from './paths.js';
import { type Result, type RunOptions, run } from './run.js';
import { scratch } from './scratch.js';

/** With `window: true`, these make any Vulkan or EGL program save each frame that it shows as `folder/frame-N.ppm`. */
export function witnessEnv(folder: string): Record<string, string> {
  return {
    LD_PRELOAD: inRepository('tests/programs/build/libwitness.so'),
    WITNESS_FOLDER: folder,
    // The Vulkan loader finds the layer of `pending-presents.cpp` here.
    XDG_DATA_HOME: inRepository('tests/programs/witness'),
  };
}

/** Runs a program in a window. `shown` is the folder of the frames that it really showed. */
export async function witness(command: string[], options: RunOptions = {}): Promise<Result & { shown: string }> {
  const shown = join(scratch(), 'shown');
  return {
    ...(await run(command, { ...options, window: true, env: { ...witnessEnv(shown), ...options.env } })),
    shown,
  };
}

/** Records a program under the witness. `flags` go to `carbon record`. */
export async function recordWitnessed(
  command: string[],
  options: RunOptions & { flags?: string[] } = {},
): Promise<Result & { shown: string; trace: string }> {
  const trace = join(scratch(), 'trace.pvrcbn');
  const record = [CARBON, 'record', '-o', trace, ...(options.flags ?? []), '--', ...command];
  return { ...(await witness(record, options)), trace };
}
