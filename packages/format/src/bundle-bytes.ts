import { unzipSync, type Zippable, zipSync } from 'fflate';
import type { Call } from './call.js';
import { describeForeign } from './foreign-file.js';
import { LIMITS } from './limits.js';
import { readTrace, type Trace } from './read-trace.js';
import { TraceError } from './trace-error.js';
import { type WriteOptions, writeEntries } from './write-trace.js';
import { checksumOf, storedChecksums } from './zip-checksums.js';
import { entryPaths, ZIP_TIME } from './zip-entries.js';

const LABEL = 'the bundle';

/** Maps each path in a zip to its checksum. */
function listEntries(bundle: Uint8Array): Map<string, number> {
  const entries = new Map<string, number>();
  try {
    const checksums = storedChecksums(bundle).values();
    unzipSync(bundle, {
      filter({ name }) {
        const { done, value } = checksums.next();
        if (done) throw new RangeError('the directory is shorter than its count');
        entries.set(name, value);
        return false;
      },
    });
  } catch {
    throw new TraceError(`${LABEL}: ${describeForeign(bundle)}`);
  }
  return entries;
}

function inflateEntry(bundle: Uint8Array, path: string): Uint8Array | undefined {
  try {
    return unzipSync(bundle, { filter: (file) => file.name === path && file.originalSize <= LIMITS.partBytes })[path];
  } catch {
    return undefined;
  }
}

/** Opens a bundle that is in memory. It needs no file system, so it works in a browser. */
export async function traceFromBytes(bundle: Uint8Array): Promise<Trace> {
  const checksums = listEntries(bundle);
  const paths = entryPaths([...checksums.keys()]);
  return readTrace({
    label: LABEL,
    names: [...paths.keys()],
    async read(name) {
      const path = paths.get(name);
      if (!path) throw new TraceError(`${name} is missing`);
      const bytes = inflateEntry(bundle, path);
      if (!bytes || checksumOf(bytes) !== checksums.get(path)) throw new TraceError(`${name} is damaged or too large`);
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
