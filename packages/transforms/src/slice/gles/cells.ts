import type { Call } from '@pvrcbn/format';
import type { StateTracker } from '../state-tracker.js';
import { Step } from '../step.js';

export type Key = string | number;

export interface Cell<Value> {
  /** What a replay must repeat for the cell to hold this. */
  readonly step: Step;
  readonly value: Value | undefined;
}

/** Named pieces of state, each with the step that last set it. A piece that was never set needs nothing. */
export class Cells<Value = never> {
  readonly #cells = new Map<Key, Cell<Value>>();
  #gathered: Step | undefined;

  get(key: Key): Cell<Value> | undefined {
    return this.#cells.get(key);
  }

  set(key: Key, step: Step, value?: Value): void {
    this.#cells.set(key, { step, value });
    this.#gathered = undefined;
  }

  /** For pieces that a call has overwritten under another name. */
  delete(key: Key): void {
    if (this.#cells.delete(key)) this.#gathered = undefined;
  }

  entries(): IterableIterator<[Key, Cell<Value>]> {
    return this.#cells.entries();
  }

  steps(): Step[] {
    return Array.from(this.#cells.values(), ({ step }) => step);
  }

  /** The calls that set them, each once, in the order of their keys. */
  calls(): Call[] {
    const sorted = [...this.#cells].sort(([a], [b]) => (`${a}` < `${b}` ? -1 : 1));
    return [...new Set(sorted.flatMap(([, { step }]) => step.call ?? []))];
  }

  /** One step that needs them all, shared by every reader until a cell changes. */
  gathered(tracker: StateTracker): Step | undefined {
    if (!this.#gathered && this.#cells.size) {
      this.#gathered = new Step(tracker);
      this.#gathered.needs = this.steps();
      tracker.run(this.#gathered);
    }
    return this.#gathered;
  }
}
