import { close, constants as fileConstants, fstatSync, open } from 'node:fs';
import { promisify } from 'node:util';
import { constants, crc32, inflateRaw, inflateRawSync } from 'node:zlib';
import { describeForeign, FOREIGN_SAMPLE } from '../foreign-file.js';
import { sizeLimitOf } from '../limits.js';
import { HEADER_SIZE, PART_SIZE, readHeader } from '../part.js';
import type { Storage } from '../storage.js';
import { locate, TraceError } from '../trace-error.js';
import { entryPaths } from '../zip-entries.js';
import { plainBytes } from './plain-bytes.js';
import { readAt } from './read-at.js';
import { type ListedEntry, listEntries } from './zip-directory.js';

export const LOCAL_HEADER_SIZE = 30;

const damaged = (name: string, { offset }: ListedEntry, how: string): TraceError =>
  new TraceError(
    `${name}, at byte ${offset}, is damaged: ${how}; \`carbon bundle --recover\` saves the frames before it`,
  );

/** Reads an entry's bytes as the file holds them, up to `most`. */
async function readStored(fd: number, name: string, entry: ListedEntry, most: number): Promise<Buffer> {
  if (Math.max(entry.size, entry.storedSize) > sizeLimitOf(name)) {
    throw new TraceError(`${name} is over the limit of ${sizeLimitOf(name)} bytes`);
  }
  if (entry.method === 'other')
    throw new TraceError(`${name} is encrypted, or compressed by another method than deflate`);
  const header = Number.isSafeInteger(entry.offset + 2 ** 32) && (await readAt(fd, entry.offset, LOCAL_HEADER_SIZE));
  if (!header || header.length < LOCAL_HEADER_SIZE) throw damaged(name, entry, 'it lies past the end of the file');
  const start = entry.offset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28);
  return readAt(fd, start, Math.min(entry.storedSize, most));
}

async function peekEntry(fd: number, name: string, entry: ListedEntry): Promise<Uint8Array> {
  const start = await readStored(fd, name, entry, 4096);
  try {
    const bytes = entry.method === 'stored' ? start : inflateRawSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
    return plainBytes(bytes.subarray(0, HEADER_SIZE));
  } catch (error) {
    throw damaged(name, entry, (error as Error).message);
  }
}

async function readEntry(fd: number, name: string, entry: ListedEntry): Promise<Uint8Array> {
  const { size } = entry;
  // Much memory is spent only on an entry that starts as a part should.
  if (size > 4 * PART_SIZE && name.endsWith('.part')) {
    const header = await peekEntry(fd, name, entry);
    try {
      readHeader(header);
    } catch (error) {
      throw locate(error, name);
    }
  }
  let bytes = await readStored(fd, name, entry, entry.storedSize);
  if (entry.method === 'deflated') {
    // One chunk, so that it inflates in one turn of the thread pool and is not copied.
    const options = { maxOutputLength: size + 1, chunkSize: Math.min(size, 2 ** 30) + 64 };
    bytes = await promisify(inflateRaw)(bytes, options).catch((error: Error) =>
      Promise.reject(
        damaged(name, entry, error instanceof RangeError ? 'it expands past its stated size' : error.message),
      ),
    );
  }
  if (bytes.length !== size || crc32(bytes) !== entry.crc) throw damaged(name, entry, 'its checksum does not match');
  return plainBytes(bytes);
}

/** A bare descriptor, not a FileHandle: Node warns when it collects one of those that a script left open. */
export function openBundleFile(path: string): Promise<number> {
  // Without O_NONBLOCK, opening a named pipe would wait for ever.
  return promisify(open)(path, fileConstants.O_RDONLY | fileConstants.O_NONBLOCK).catch(
    (error: NodeJS.ErrnoException) => {
      const causes: Record<string, string> = { ENOENT: 'there is no such file', EACCES: 'you may not read it' };
      throw new TraceError(`${path}: ${causes[error.code ?? ''] ?? error.message}`);
    },
  );
}

async function whyNoZip(fd: number): Promise<string> {
  const start = await readAt(fd, 0, FOREIGN_SAMPLE).catch(() => undefined);
  return start ? describeForeign(start, fstatSync(fd).size) : 'it is not a regular file';
}

export async function zipStorage(path: string): Promise<Storage> {
  const fd = await openBundleFile(path);
  const entries = await listEntries(fd).catch(async (error) => {
    const cause = error instanceof TraceError ? error.message : await whyNoZip(fd);
    await promisify(close)(fd);
    throw new TraceError(`${path}: ${cause}`);
  });
  const paths = entryPaths([...entries.keys()]);
  const reading = new Set<Promise<unknown>>();
  let closed: Promise<void> | undefined;
  const using = async <T>(name: string, read: (entry: ListedEntry) => Promise<T>): Promise<T> => {
    if (closed) throw new Error(`${path} has been closed`);
    const entry = entries.get(paths.get(name) ?? '');
    if (!entry) throw new TraceError(`${name} is missing`);
    const result = read(entry);
    reading.add(result);
    return result.finally(() => reading.delete(result));
  };
  return {
    label: path,
    names: [...paths.keys()],
    read: (name) => using(name, (entry) => readEntry(fd, name, entry)),
    sizeOf: (name) => entries.get(paths.get(name) ?? '')?.size ?? 0,
    peek: (name) => using(name, async (entry) => ({ header: await peekEntry(fd, name, entry), size: entry.size })),
    close() {
      closed ??= Promise.allSettled(reading).then(() => promisify(close)(fd));
      return closed;
    },
  };
}
