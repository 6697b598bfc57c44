import type { Cut } from './cut.js';
import { type Clock, Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';

/**
 * Stands for state that a set-up cannot rebuild exactly. It writes no call. A cut that needs it names the object and
 * the cause in its report and in its file.
 *
 * @example cut.restore(image, new InexactStep(tracker, image, 'its samples cannot be read on this device'));
 */
export class InexactStep extends Step {
  constructor(
    clock: Clock,
    readonly object: TrackedObject | string,
    /** Completes "OBJECT may differ from the original: ", and gives the remedy if there is one. */
    readonly cause: string,
  ) {
    super(clock);
  }

  override reach(cut: Cut): void {
    cut.kept.set(this, 'the kept frames need it');
  }
}
