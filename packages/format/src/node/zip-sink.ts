import { open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { crc32, deflateRaw } from 'node:zlib';
import type { Sink } from '../storage.js';
import { type PackedEntry, ZipLayout } from '../zip-entries.js';
import { publish } from './publish.js';

/** Entries that deflate on the thread pool while the caller goes on. */
const IN_FLIGHT = 3;

/** @param level A deflate level, or 0 to store. */
async function pack(name: string, bytes: Uint8Array, level: number): Promise<PackedEntry> {
  const deflating = level ? promisify(deflateRaw)(bytes, { level, chunkSize: 2 ** 20 }) : bytes;
  const [crc, smaller] = [crc32(bytes), await deflating];
  const deflated = smaller.length < bytes.length;
  return { name, size: bytes.length, crc, deflated, bytes: deflated ? smaller : bytes };
}

/** Writes the entries that `fill` adds to a zip file, which appears at `path` only if all goes well. */
export function writeZip<T>(path: string, level: number, fill: (sink: Sink) => Promise<T>): Promise<T> {
  return publish(path, async (draft) => {
    const file = await open(draft, 'wx');
    const layout = new ZipLayout();
    const queue: Promise<PackedEntry>[] = [];
    // writeFile, unlike writev, reports a full disk instead of writing less.
    const write = (chunks: Uint8Array[]): Promise<void> => file.writeFile(Buffer.concat(chunks));
    const drainTo = async (left: number): Promise<void> => {
      while (queue.length > left) await write(layout.add(await (queue.shift() as Promise<PackedEntry>)));
    };
    try {
      const result = await fill({
        add(name, bytes) {
          queue.push(pack(name, bytes, level));
          return drainTo(IN_FLIGHT - 1);
        },
      });
      await drainTo(0);
      await write(layout.end());
      return result;
    } finally {
      await file.close();
    }
  });
}
