import { IntervalMap } from '../../core/interval-map.js';
import type { Buffer } from './memory.js';

/** The low bits of an address tell it from all others, and fit in a number. */
const spanOf = ({ address, size }: Buffer): [number, number] => {
  const begin = Number(BigInt.asUintN(52, address ?? 0n));
  // With the address just past its end.
  return [begin, begin + size + 1];
};

/**
 * For each address, the last buffer that had it and has died. When a new buffer gets the same address, and the program
 * stores it where the old one stood, no byte changes and the trace holds no write. The player then finds those bytes
 * only if it has seen the old buffer.
 */
export class RetiredAddresses {
  readonly #buffers = new IntervalMap<Buffer>();

  add(buffer: Buffer): void {
    this.#buffers.set(...spanOf(buffer), buffer);
  }

  sharedWith(buffer: Buffer): Buffer[] {
    return this.#buffers.within(...spanOf(buffer)).map(({ value }) => value);
  }
}
