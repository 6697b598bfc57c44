import type { Call } from '../call.js';
import type { TraceInfo } from '../trace-info.js';
import { type WriteOptions, writeEntries } from '../write-trace.js';
import { writeZip } from './zip-sink.js';

export interface WriteTraceOptions extends WriteOptions {
  /** Leave the parts uncompressed. */
  readonly store?: boolean;
}

/** Writes calls to a bundle. If it fails, `path` is left as it was. */
export function writeTrace(
  path: string,
  calls: AsyncIterable<Call> | Iterable<Call>,
  options: WriteTraceOptions = {},
): Promise<TraceInfo> {
  return writeZip(path, options.store ? 0 : 3, (sink) => writeEntries(sink, calls, options));
}
