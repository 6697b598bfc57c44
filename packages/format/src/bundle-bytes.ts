import type { Zippable } from 'fflate';
import { inBundleOrder } from './bundle-order.js';
import type { Call } from './call.js';
import { crc32 } from './crc32.js';
import { describeForeign } from './foreign-file.js';
import { sizeLimitOf } from './limits.js';
import { manifestAndIndex } from './manifest.js';
import { packPart } from './pack-part.js';
import { partName } from './part.js';
import type { PartSummary } from './part-summary.js';
import { readTrace, type Trace } from './read-trace.js';
import type { Sink } from './storage.js';
import { TraceError } from './trace-error.js';
import { type WriteOptions, writeEntries } from './write-trace.js';
import { storedChecksums } from './zip-checksums.js';
import { entryPaths, ZIP_TIME } from './zip-entries.js';

const LABEL = 'the bundle';

// It is loaded on first use, so that reading a file never waits for it.
type Fflate = typeof import('fflate');

/** Maps each path in a zip to its checksum and size. */
function listEntries({ unzipSync }: Fflate, bundle: Uint8Array): Map<string, { crc: number; size: number }> {
  const entries = new Map<string, { crc: number; size: number }>();
  try {
    const checksums = storedChecksums(bundle).values();
    unzipSync(bundle, {
      filter({ name, originalSize }) {
        const { done, value } = checksums.next();
        if (done) throw new RangeError('the directory is shorter than its count');
        entries.set(name, { crc: value, size: originalSize });
        return false;
      },
    });
  } catch {
    throw new TraceError(`${LABEL}: ${describeForeign(bundle)}`);
  }
  return entries;
}

function inflateEntry({ unzipSync }: Fflate, bundle: Uint8Array, path: string, limit: number): Uint8Array | undefined {
  try {
    return unzipSync(bundle, { filter: (file) => file.name === path && file.originalSize <= limit })[path];
  } catch {
    return undefined;
  }
}

/** Opens a bundle that is in memory. It needs no file system, so it works in a browser. */
export async function traceFromBytes(bundle: Uint8Array): Promise<Trace> {
  const fflate = await import('fflate');
  const entries = listEntries(fflate, bundle);
  const paths = entryPaths([...entries.keys()]);
  return readTrace({
    label: LABEL,
    names: [...paths.keys()],
    async read(name) {
      const path = paths.get(name);
      if (!path) throw new TraceError(`${name} is missing`);
      const bytes = inflateEntry(fflate, bundle, path, sizeLimitOf(name));
      if (!bytes || crc32(bytes) !== entries.get(path)?.crc) throw new TraceError(`${name} is damaged or too large`);
      return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    },
    sizeOf: (name) => entries.get(paths.get(name) ?? '')?.size ?? 0,
    async close() {},
  });
}

/** Writes calls to a bundle in memory. */
export async function traceToBytes(
  calls: AsyncIterable<Call> | Iterable<Call>,
  options?: WriteOptions,
): Promise<Uint8Array> {
  const { zipSync } = await import('fflate');
  const parts = new Map<PartSummary, Uint8Array>();
  const entries: Zippable = {};
  const sink: Sink = {
    async add(part, bytes) {
      parts.set(part, packPart(part, bytes));
    },
    async end(index) {
      for (const [name, bytes] of manifestAndIndex(index)) entries[name] = bytes;
      for (const [part, bytes] of inBundleOrder(parts)) entries[partName(part.id)] = bytes;
    },
  };
  await writeEntries(sink, calls, options);
  return zipSync(entries, { mtime: ZIP_TIME });
}
