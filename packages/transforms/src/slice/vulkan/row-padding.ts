import type { Step } from '../step.js';
import type { Written } from '../written.js';
import type { MemoryRange } from './memory.js';

/**
 * The bytes between and after the rows of a linear image. No write to the image changes them, and the checksum of a
 * read-back covers them. Where they lie is not known, so they count as all that others put in the image's memory.
 */
export class RowPadding {
  readonly #ownWrites = new WeakSet<Step>();
  #steps: Step[] = [];

  /** Call this for each write to the image. Returns the steps that gave the padding its bytes. */
  beneath({ memory, begin, end }: MemoryRange, written: Written): readonly Step[] {
    if (this.#ownWrites.has(written)) return this.#steps;
    const present = memory.contents.read(begin, end);
    const others = present.filter((step) => !this.#ownWrites.has(step));
    if (others.length) this.#steps = others.length === present.length ? others : [...this.#steps, ...others];
    this.#ownWrites.add(written);
    return this.#steps;
  }
}
