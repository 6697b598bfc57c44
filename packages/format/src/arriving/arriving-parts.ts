import { folderStorage } from '../node/folder-storage.js';
import { HEADER_SIZE, PartBuffer, type PartId, partName, partsIn } from '../part.js';
import { TraceError } from '../trace-error.js';

/** Each costs memory here and a mapping in the recorder, which needs two for a thread. */
const MOST_STREAMS = 8192;
const MOST_PIECES = 2 ** 18;
/** Calls need their signatures and data, so those come first. */
const KIND_ORDER = { meta: 0, data: 1, calls: 2 };

/** Whole records from `offset` in a part. `part` holds just them, behind a header of its own. */
export interface Slice {
  readonly id: PartId;
  readonly offset: number;
  readonly part: Uint8Array;
}

interface Run {
  readonly id: PartId;
  readonly offset: number;
  end: number;
  readonly pieces: Uint8Array[];
}

/** Gathers the bytes of parts that a recorder is still writing, until it says that they end with whole records. */
export class ArrivingParts {
  /** Where each stream has got to. */
  readonly #ends = new Map<string, { index: number; end: number }>();
  readonly #runs = new Map<string, Run>();
  #pieces = 0;
  /** Bytes that `take` has not yet given out. */
  held = 0;

  /** Each stream's bytes must come in order, with no gap and without the parts' headers. */
  add(id: PartId, offset: number, bytes: Uint8Array): void {
    const [stream, name] = [`${id.kind}-${id.stream}`, partName(id)];
    const { index, end } = this.#ends.get(stream) ?? { index: -1, end: 0 };
    const follows = id.index === index ? offset === end : id.index === index + 1 && offset === HEADER_SIZE;
    if (!follows || id.stream >= MOST_STREAMS || offset + bytes.length >= 2 ** 31 || ++this.#pieces > MOST_PIECES) {
      throw new TraceError(`bytes from ${offset} of ${name} are out of place`);
    }
    this.#ends.set(stream, { index: id.index, end: offset + bytes.length });
    const run = this.#runs.get(name) ?? { id, offset, end: offset, pieces: [] };
    this.#runs.set(name, run);
    run.pieces.push(bytes);
    run.end += bytes.length;
    this.held += bytes.length;
  }

  /** Adds what a recorder that has ended left unsent in its folder. */
  async addUnsent(folder: string): Promise<void> {
    const storage = await folderStorage(folder);
    for (const id of partsIn(storage.names)) {
      const { index, end } = this.#ends.get(`${id.kind}-${id.stream}`) ?? { index: -1, end: 0 };
      if (id.index < index) continue;
      const offset = id.index === index ? end : HEADER_SIZE;
      this.add(id, offset, (await storage.read(partName(id))).subarray(offset));
    }
  }

  take(): Slice[] {
    const runs = [...this.#runs.values()].sort((a, b) => KIND_ORDER[a.id.kind] - KIND_ORDER[b.id.kind]);
    this.#runs.clear();
    this.held = this.#pieces = 0;
    return runs.map(({ id, offset, end, pieces }) => {
      const part = new PartBuffer(HEADER_SIZE + end - offset);
      for (const piece of pieces) part.append(piece);
      return { id, offset, part: part.seal() };
    });
  }
}
