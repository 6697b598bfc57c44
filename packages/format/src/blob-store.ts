import type { BlobAddress } from './call-cursor.js';
import type { Data } from './data.js';
import { partName } from './part.js';
import { RecentBytes } from './recent-bytes.js';
import { TraceError } from './trace-error.js';

/** Fetches bulk data. A blob is stored once, so a frame may use small ones from many parts: those are cached singly. */
export class BlobStore {
  readonly #parts = new RecentBytes(12 * 2 ** 20);
  readonly #revisited = new RecentBytes(32 * 2 ** 20);
  /** For each stream, the latest part read. Going back before it means that a blob is being used again. */
  readonly #front = new Map<number, number>();

  constructor(private readonly readPart: (name: string) => Promise<Uint8Array>) {}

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
