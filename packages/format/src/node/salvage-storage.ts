// Finds the entries of a zip by their local headers, for a file whose directory is lost or cannot be trusted.
import { close, fstatSync } from 'node:fs';
import { promisify } from 'node:util';
import { constants, crc32, inflateRaw } from 'node:zlib';
import { LIMITS, sizeLimitOf } from '../limits.js';
import type { Storage } from '../storage.js';
import { TraceError } from '../trace-error.js';
import { entryPaths } from '../zip-entries.js';
import { plainBytes } from './plain-bytes.js';
import { readAt } from './read-at.js';
import { LOCAL_HEADER_SIZE, openBundleFile } from './zip-storage.js';

const LOCAL_HEADER = 'PK\x03\x04';
const DESCRIPTOR = 'PK\x07\x08';
const CHUNK = 4 * 2 ** 20;
const LONGEST_PATH = 1024;

interface Found {
  readonly start: number;
  readonly deflated: boolean;
  /** Undefined when a descriptor after the data holds them. */
  readonly stated?: { readonly crc: number; readonly size: number };
  /** Where the next entry starts, if there is one. */
  end?: number;
}

async function findEntries(fd: number, size: number, signal?: AbortSignal): Promise<Map<string, Found>> {
  const entries = new Map<string, Found>();
  let before: Found | undefined;
  for (let base = 0; base < size; base += CHUNK) {
    signal?.throwIfAborted();
    const bytes = await readAt(fd, base, CHUNK + LOCAL_HEADER_SIZE + LONGEST_PATH);
    const last = Math.min(CHUNK - 1, bytes.length - LOCAL_HEADER_SIZE);
    for (let at = bytes.indexOf(LOCAL_HEADER); at >= 0 && at <= last; at = bytes.indexOf(LOCAL_HEADER, at + 1)) {
      const [pathSize, extraSize] = [bytes.readUInt16LE(at + 26), bytes.readUInt16LE(at + 28)];
      if (pathSize > LONGEST_PATH) continue;
      const path = bytes.toString('utf8', at + LOCAL_HEADER_SIZE, at + LOCAL_HEADER_SIZE + pathSize);
      if (!/\.(pvrcbn\.part|json)$/.test(path) || entries.has(path)) continue;
      if (entries.size >= LIMITS.entries) throw new TraceError(`it has over ${LIMITS.entries} entries`);
      if (before) before.end = base + at;
      const stated = { crc: bytes.readUInt32LE(at + 14), size: bytes.readUInt32LE(at + 22) };
      before = {
        start: base + at + LOCAL_HEADER_SIZE + pathSize + extraSize,
        deflated: bytes.readUInt16LE(at + 8) === 8,
        stated: bytes[at + 6] & 8 ? undefined : stated,
      };
      entries.set(path, before);
    }
  }
  return entries;
}

/** Inflates as far as the bytes go. */
const inflateStart = (bytes: Buffer, most: number): Promise<Buffer> =>
  promisify(inflateRaw)(bytes, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: most, chunkSize: 2 ** 20 });

/** The entry if its checksum matches; its start if the file ends inside it; otherwise undefined. */
async function salvage(stored: Buffer, entry: Found, most: number): Promise<Buffer | undefined> {
  const descriptors: number[] = [];
  for (
    let at = stored.indexOf(DESCRIPTOR);
    at >= 0 && at + 8 <= stored.length;
    at = stored.indexOf(DESCRIPTOR, at + 1)
  ) {
    if (descriptors.push(at) >= 16) break;
  }
  const checks = entry.stated
    ? [entry.stated]
    : descriptors.map((at) => ({ crc: stored.readUInt32LE(at + 4), size: at }));
  const whole = entry.deflated ? await inflateStart(stored, most).catch(() => undefined) : stored;
  for (const { crc, size } of checks) {
    const bytes = entry.deflated ? whole : stored.subarray(0, size);
    if (bytes && crc32(bytes) === crc) return bytes;
  }
  const cutShort = entry.stated ? (whole?.length ?? 0) < entry.stated.size : checks.length === 0;
  if (entry.end !== undefined || !cutShort || stored.includes('PK\x01\x02')) return undefined;
  // A download or a full disk may leave zeros in place of the rest, and those would inflate to nonsense.
  const start = stored.subarray(0, stored.findLastIndex((byte) => byte !== 0) + 1);
  return entry.deflated ? inflateStart(start, most).catch(() => undefined) : start;
}

/** Opens what is left of a bundle. An entry that is damaged reads as empty, and one that is cut short as its start. */
export async function salvageStorage(path: string, signal?: AbortSignal): Promise<Storage> {
  const fd = await openBundleFile(path);
  try {
    const { size } = fstatSync(fd);
    const entries = await findEntries(fd, size, signal);
    const paths = entryPaths([...entries.keys()]);
    return {
      label: path,
      names: [...paths.keys()],
      async read(name) {
        signal?.throwIfAborted();
        const entry = entries.get(paths.get(name) ?? '');
        if (!entry) return new Uint8Array();
        const length = Math.max(0, Math.min((entry.end ?? size) - entry.start, sizeLimitOf(name)));
        const bytes = await salvage(await readAt(fd, entry.start, length), entry, sizeLimitOf(name));
        return bytes ? plainBytes(bytes) : new Uint8Array();
      },
      close: () => promisify(close)(fd),
    };
  } catch (error) {
    await promisify(close)(fd);
    throw error;
  }
}
