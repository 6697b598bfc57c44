import { type Clock, Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';

/**
 * What one step of device work left in one object. Readers need this and not the work itself, so that a report can say
 * which contents held a frame, and a bake can put an upload in its place.
 */
export class Written extends Step {
  /** @param by Undefined once a live tracker has forgotten the work. */
  constructor(
    clock: Clock,
    readonly by: Step | undefined,
    readonly into: TrackedObject,
    readonly bakeable: boolean,
  ) {
    super(clock);
    this.need(by);
  }

  override toString(): string {
    return `the contents of ${this.into}`;
  }
}
