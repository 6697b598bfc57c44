import { ByteWriter } from './byte-writer.js';
import { asEncoded, type Call, EncodedCall, NO_BLOBS } from './call.js';
import type { Data } from './data.js';
import type { Command } from './schema.js';

const COLUMNS = 5;

/** A compact, growing list of calls. It copies their bytes and keeps no object for each, so it can hold millions. */
export class CallLog<C extends Call = Call> implements Iterable<C> {
  readonly #bytes = new ByteWriter();
  readonly #commands: Command[] = [];
  #rows = new Float64Array(COLUMNS);
  #blobs?: Map<number, readonly Data[]>;

  get length(): number {
    return this.#commands.length;
  }

  push(given: C): void {
    const call = asEncoded(given);
    const row = this.length * COLUMNS;
    if (row === this.#rows.length) {
      const larger = new Float64Array(row * 4);
      larger.set(this.#rows);
      this.#rows = larger;
    }
    if (call.blobs.length) {
      this.#blobs ??= new Map();
      this.#blobs.set(this.length, call.blobs);
    }
    this.#bytes.append(call.bytes, call.start, call.end);
    this.#commands.push(call.command);
    const rows = this.#rows;
    rows[row] = this.#bytes.size;
    rows[row + 1] = call.label;
    rows[row + 2] = call.frame;
    rows[row + 3] = call.thread;
    rows[row + 4] = call.flags;
  }

  get(index: number): C {
    if (!this.#commands[index]) throw new RangeError(`a log of ${this.length} calls has no call ${index}`);
    const rows = this.#rows;
    const row = index * COLUMNS;
    const call: Call = new EncodedCall(
      this.#commands[index],
      this.#bytes.bytes,
      -1,
      index ? rows[row - COLUMNS] | 0 : 0,
      rows[row] | 0,
      this.#blobs?.get(index) ?? NO_BLOBS,
      rows[row + 1],
      rows[row + 2],
      rows[row + 3],
      rows[row + 4] | 0,
    );
    return call as C;
  }

  *[Symbol.iterator](): Iterator<C> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }
}
