import type { Call } from '@pvrcbn/format';
import type { Cut } from './cut.js';
import type { Setup } from './setup.js';

/** Where the tracker stands in the trace. */
export interface Clock {
  readonly frame: number;
  /** A number above all earlier ones. */
  tick(): number;
  /** History may now hold this many more bytes. */
  charge?(bytes: number): void;
}

/**
 * A node of the dependency graph: one earlier call, or group of calls, that a trim may keep. Live state points at the
 * steps that produced it, and steps point at their dependencies, so the garbage collector frees what no cut can reach.
 */
export class Step {
  /** A set-up writes its steps in this order. */
  order: number;
  readonly frame: number;
  needs: Step[] = [];
  /** How many frame boundaries the longest chain of contents behind this step crosses. */
  age = 0;
  readonly call: Call | undefined;

  /** With no `call`, and no `write` of its own, a step only gathers others. */
  constructor(clock: Clock, call?: Call) {
    this.order = clock.tick();
    this.frame = clock.frame;
    this.call = call?.at();
  }

  need(step: Step | null | undefined): this {
    if (step && step !== this) this.needs.push(step);
    return this;
  }

  /** Asked once for each cut that keeps the step, so it may be costly. */
  dependencies(): Iterable<Step> {
    return this.needs;
  }

  /** Told when the kept frames need this step though it was made after `cut`, in case it stands for older state. */
  reach(_cut: Cut): void {}

  /** The calls that repeat the step. The set-up flags them. */
  write(_setup: Setup): Iterable<Call> | AsyncIterable<Call> {
    return this.call ? [this.call] : [];
  }
}

/** A step whose calls are made up when the set-up is written. */
export class MadeStep extends Step {
  constructor(
    clock: Clock,
    private readonly make: (setup: Setup) => Iterable<Call> | AsyncIterable<Call>,
    private readonly lateNeeds: () => Iterable<Step> = () => [],
  ) {
    super(clock);
  }

  override dependencies(): Iterable<Step> {
    return [...this.needs, ...this.lateNeeds()];
  }

  override write(setup: Setup): Iterable<Call> | AsyncIterable<Call> {
    return this.make(setup);
  }
}
