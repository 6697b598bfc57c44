import { unzipSync, type Zippable, zipSync } from 'fflate';
import type { Call } from './call.js';
import { describeForeign } from './foreign-file.js';
import { LIMITS } from './limits.js';
import { readTrace, type Trace } from './read-trace.js';
import { TraceError } from './trace-error.js';
import { type WriteOptions, writeEntries } from './write-trace.js';
import { entryPaths, ZIP_TIME } from './zip-entries.js';

/** Opens a bundle that is in memory. It needs no file system, so it works in a browser. */
export async function traceFromBytes(bundle: Uint8Array): Promise<Trace> {
  const unzip = (wanted: (path: string) => boolean): Record<string, Uint8Array> => {
    try {
      return unzipSync(bundle, { filter: (file) => wanted(file.name) && file.originalSize <= LIMITS.partBytes });
    } catch {
      throw new TraceError(describeForeign(bundle));
    }
  };
  const listed: string[] = [];
  unzip((path) => listed.push(path) < 0);
  const paths = entryPaths(listed);
  return readTrace({
    label: 'the bundle',
    names: [...paths.keys()],
    async read(name) {
      const [bytes] = Object.values(unzip((path) => path === paths.get(name)));
      if (!bytes) throw new TraceError(`${name} is missing or too large`);
      return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    },
    async close() {},
  });
}

/** Writes calls to a bundle in memory. */
export async function traceToBytes(
  calls: AsyncIterable<Call> | Iterable<Call>,
  options?: WriteOptions,
): Promise<Uint8Array> {
  const entries: Zippable = {};
  const add = async (name: string, bytes: Uint8Array): Promise<void> => {
    entries[name] = bytes;
  };
  await writeEntries({ add }, calls, options);
  return zipSync(entries, { mtime: ZIP_TIME });
}
