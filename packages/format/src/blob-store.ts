import type { BlobAddress } from './call-cursor.js';
import type { Data } from './data.js';
import { PART_SIZE, partName } from './part.js';
import { RecentBytes } from './recent-bytes.js';
import { TraceError } from './trace-error.js';

/** Fetches bulk data. A blob is stored once, so a frame may use small ones from many parts: those are cached singly. */
export class BlobStore {
  readonly #parts: RecentBytes;
  readonly #revisited = new RecentBytes(32 * 2 ** 20);
  /** For each stream, the latest part read. Going back before it means that a blob is being used again. */
  readonly #front = new Map<number, number>();

  /** @param streams Threads take turns, so each one's current part is kept. */
  constructor(
    private readonly readPart: (name: string) => Promise<Uint8Array>,
    streams: number,
  ) {
    this.#parts = new RecentBytes((2 + Math.min(streams, 30)) * PART_SIZE);
  }

  data(address: BlobAddress): Data {
    return { size: address.size, read: () => this.#read(address) };
  }

  async #read({ stream, index, offset, size }: BlobAddress): Promise<Uint8Array> {
    const name = partName({ kind: 'data', stream, index });
    const load = async (): Promise<Uint8Array> => {
      const part = await this.#parts.get(name, () => this.readPart(name));
      if (offset + size > part.length) throw new TraceError(`${name} ends before byte ${offset + size}`);
      return part.subarray(offset, offset + size);
    };
    if (index < (this.#front.get(stream) ?? 0)) {
      return this.#revisited.get(`${name}@${offset}+${size}`, async () => (await load()).slice());
    }
    this.#front.set(stream, index);
    return load();
  }
}
