import { IntervalMap } from '../../core/interval-map.js';
import type { Step } from '../step.js';
import type { Memory, MemoryRange } from './memory.js';

export interface BoundRange extends MemoryRange {
  /** Of its first byte, in the resource. */
  readonly offset: number;
}

/** Where the bytes of a buffer, or the opaque bytes of a sparse image, lie in memory. */
export class BoundRanges {
  /** A byte lies `shift` further on in its memory. Only a sparse resource has more than one entry, or a `bind`. */
  readonly #entries = new IntervalMap<{ memory: Memory | undefined; shift: number; bind: Step | undefined }>();

  /** With no memory, the bytes are unbound. */
  set(offset: number, size: number, memory: Memory | undefined, memoryOffset: number, bind?: Step): void {
    this.#entries.set(offset, offset + size, { memory, shift: memoryOffset - offset, bind });
  }

  within(from?: number, to?: number): BoundRange[] {
    return this.#entries
      .within(from, to)
      .flatMap(({ begin, end, value: { memory, shift } }) =>
        memory?.alive ? { memory, begin: begin + shift, end: end + shift, offset: begin } : [],
      );
  }

  /** The sparse binds that last bound or unbound these bytes. */
  binds(from?: number, to?: number): Step[] {
    return this.#entries.within(from, to).flatMap(({ value }) => value.bind ?? []);
  }
}
