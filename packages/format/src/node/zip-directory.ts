import { fstatSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Entry, ZipFile } from 'yauzl';
import { LIMITS } from '../limits.js';
import { TraceError } from '../trace-error.js';

// To import a CommonJS module, Node first starts a parser for its exports, which takes longer than the module does.
const yauzl: typeof import('yauzl') = createRequire(import.meta.url)('yauzl');

export interface ListedEntry {
  /** Of its local header. */
  readonly offset: number;
  readonly storedSize: number;
  readonly size: number;
  readonly crc: number;
  readonly method: 'stored' | 'deflated' | 'other';
}

/** yauzl reads a directory in two small pieces an entry. Going to the disk for each takes 0.1 s for every 1,000. */
class ReadAhead extends yauzl.RandomAccessReader {
  #start = 0;
  #bytes = Buffer.alloc(0);

  constructor(private readonly fd: number) {
    super();
  }

  override read(
    into: Buffer,
    offset: number,
    size: number,
    position: number,
    done: (error: Error | null, size?: number) => void,
  ): void {
    try {
      if (position < this.#start || position + size > this.#start + this.#bytes.length) {
        const bytes = Buffer.allocUnsafe(Math.max(size, 2 ** 18));
        this.#bytes = bytes.subarray(0, readSync(this.fd, bytes, 0, bytes.length, position));
        this.#start = position;
      }
      process.nextTick(
        done,
        null,
        this.#bytes.copy(into, offset, position - this.#start, position - this.#start + size),
      );
    } catch (error) {
      process.nextTick(done, error);
    }
  }
}

function listed(entry: Entry): ListedEntry {
  const { relativeOffsetOfLocalHeader: offset, compressedSize: storedSize, uncompressedSize: size, crc32: crc } = entry;
  const method = entry.isEncrypted() ? undefined : ({ 0: 'stored', 8: 'deflated' } as const)[entry.compressionMethod];
  return { offset, storedSize, size, crc, method: method ?? 'other' };
}

/** Lists a zip by path. The paths are only ever compared, so none can lead anywhere. */
export function listEntries(fd: number): Promise<Map<string, ListedEntry>> {
  return new Promise((resolve, reject) => {
    const { size } = fstatSync(fd);
    const options = { autoClose: false, lazyEntries: true, decodeStrings: false };
    yauzl.fromRandomAccessReader(new ReadAhead(fd), size, options, (error: Error | null, zip: ZipFile) => {
      if (error) return reject(error);
      if (zip.entryCount > LIMITS.entries) return reject(new TraceError(`it has over ${LIMITS.entries} entries`));
      const entries = new Map<string, ListedEntry>();
      let stored = 0;
      zip.on('error', reject).on('entry', (entry: Entry) => {
        entries.set(String(entry.fileName), listed(entry));
        stored += entry.compressedSize;
        zip.readEntry();
      });
      zip.on('end', () => {
        // Entries that share their bytes could expand without bound.
        if (stored > size) reject(new TraceError('it is damaged: its entries claim more bytes than the file has'));
        else resolve(entries);
      });
      zip.readEntry();
    });
  });
}
