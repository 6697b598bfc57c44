import { Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';

/** A call that creates objects. Repeating it for one makes them all, so it needs the ends of those that have died. */
export class Creation extends Step {
  readonly made: TrackedObject[] = [];

  makes<T extends TrackedObject>(object: T): T {
    this.made.push(object);
    return object.need(this);
  }

  override dependencies(): Iterable<Step> {
    return [...this.needs, ...this.made.flatMap(({ end }) => end ?? [])];
  }
}
