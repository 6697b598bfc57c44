import { close, open, read } from 'node:fs';
import { promisify } from 'node:util';
import { crc32, inflateRaw } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { describeForeign } from '../foreign-file.js';
import { LIMITS } from '../limits.js';
import type { Storage } from '../storage.js';
import { TraceError } from '../trace-error.js';
import { entryPaths } from '../zip-entries.js';
import { plainBytes } from './plain-bytes.js';

const LOCAL_HEADER_SIZE = 30;

// A bare descriptor, not a FileHandle: Node warns when it collects one of those that a script left open.
async function readAt(fd: number, position: number, size: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(size);
  let at = 0;
  while (at < size) {
    const { bytesRead } = await promisify(read)(fd, buffer, at, size - at, position + at);
    if (bytesRead === 0) break;
    at += bytesRead;
  }
  return buffer.subarray(0, at);
}

function listEntries(fd: number): Promise<Map<string, Entry>> {
  return new Promise((resolve, reject) => {
    yauzl.fromFd(fd, { autoClose: false }, (error: Error | null, zip: ZipFile) => {
      if (error) return reject(error);
      if (zip.entryCount > LIMITS.entries) return reject(new TraceError(`it has over ${LIMITS.entries} entries`));
      const entries = new Map<string, Entry>();
      zip.on('entry', (entry: Entry) => entries.set(entry.fileName, entry));
      zip.on('end', () => resolve(entries)).on('error', reject);
    });
  });
}

async function readEntry(fd: number, name: string, entry: Entry | undefined): Promise<Uint8Array> {
  if (!entry) throw new TraceError(`${name} is missing`);
  const { relativeOffsetOfLocalHeader: offset, compressedSize, uncompressedSize: size, compressionMethod } = entry;
  if (Math.max(size, compressedSize) > LIMITS.partBytes) {
    throw new TraceError(`${name} is over the limit of ${LIMITS.partBytes} bytes`);
  }
  if (entry.isEncrypted() || (compressionMethod !== 0 && compressionMethod !== 8)) {
    throw new TraceError(`${name} is encrypted, or compressed by another method than deflate`);
  }
  const damaged = (how: string): TraceError => new TraceError(`${name}, at byte ${offset}, is damaged: ${how}`);
  const header = Number.isSafeInteger(offset + 2 ** 32) && (await readAt(fd, offset, LOCAL_HEADER_SIZE));
  if (!header || header.length < LOCAL_HEADER_SIZE) throw damaged('it lies past the end of the file');
  let bytes = await readAt(
    fd,
    offset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28),
    compressedSize,
  );
  if (compressionMethod === 8) {
    // One chunk for a usual part, so that it inflates in one turn of the thread pool.
    const options = { maxOutputLength: size + 1, chunkSize: Math.min(size + 64, 2 ** 24) };
    bytes = await promisify(inflateRaw)(bytes, options).catch((error: Error) => Promise.reject(damaged(error.message)));
  }
  if (bytes.length !== size || crc32(bytes) !== entry.crc32) throw damaged('its checksum does not match');
  return plainBytes(bytes);
}

export async function zipStorage(path: string): Promise<Storage> {
  const fd = await promisify(open)(path, 'r').catch((error: NodeJS.ErrnoException) => {
    throw new TraceError(`${path}: ${error.code === 'ENOENT' ? 'there is no such file' : error.message}`);
  });
  let entries: Map<string, Entry>;
  try {
    entries = await listEntries(fd);
  } catch (error) {
    const start = await readAt(fd, 0, 8).catch(() => undefined);
    await promisify(close)(fd);
    const cause = error instanceof TraceError ? error.message : start ? describeForeign(start) : 'it is not a bundle';
    throw new TraceError(`${path}: ${cause}`);
  }
  const paths = entryPaths([...entries.keys()]);
  const reading = new Set<Promise<unknown>>();
  let closed: Promise<void> | undefined;
  return {
    label: path,
    names: [...paths.keys()],
    async read(name) {
      if (closed) throw new Error(`${path} has been closed`);
      const bytes = readEntry(fd, name, entries.get(paths.get(name) ?? ''));
      reading.add(bytes);
      return bytes.finally(() => reading.delete(bytes));
    },
    close() {
      closed ??= Promise.allSettled(reading).then(() => promisify(close)(fd));
      return closed;
    },
  };
}
