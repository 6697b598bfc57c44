import type { Call } from '@pvrcbn/format';
import type { Setup } from './setup.js';
import { Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';

/** Returns a call that creates a list of objects, with only those that are `wanted`. Other calls pass. */
export type CreatingOnly = (call: Call, wanted: (id: number) => boolean) => Call;

/** A call that creates objects. Repeating it for one may make them all, so it needs the ends of those that have died. */
export class Creation extends Step {
  readonly made: TrackedObject[] = [];

  makes<T extends TrackedObject>(object: T): T {
    this.made.push(object);
    return object.need(this);
  }

  override dependencies(): Iterable<Step> {
    return [...this.needs, ...this.made.flatMap(({ end }) => end ?? [])];
  }

  /** Its call without the objects that a set-up does not hold, which would come back in a state that they never had. */
  protected forSetup(setup: Setup, creatingOnly: CreatingOnly): Call {
    const held = new Set(this.made.filter(setup.has).map(({ id }) => id));
    const call = this.call as Call;
    return held.size && held.size < this.made.length ? creatingOnly(call, (id) => held.has(id)) : call;
  }
}
