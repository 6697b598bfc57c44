import type { Trace } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';

/** Opens a trace for the length of `use`. */
export async function withTrace<T>(path: string, use: (trace: Trace) => Promise<T>): Promise<T> {
  const trace = await openTrace(path);
  try {
    return await use(trace);
  } finally {
    await trace.close();
  }
}
