import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { atEnd, carbon, scratch } from '../support/index.js';

/** Records a program in a window, and gives the trace's path. */
export async function recorded(command: string[], flags: string[] = []) {
  const path = join(scratch(), 'trace.pvrcbn');
  await carbon(['record', '-o', path, ...flags, '--', ...command], { window: true });
  return path;
}

/** Opens a trace until the test file ends. */
export async function opened(path: string) {
  const trace = await openTrace(path);
  atEnd(() => trace.close());
  return trace;
}
