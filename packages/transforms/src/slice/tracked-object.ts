import { type Clock, Step } from './step.js';

/** An API object. To need it is to need its creation, its facts and, if it died before the cut, its end. */
export class TrackedObject extends Step {
  /** The step that destroyed it. */
  end: Step | undefined;
  /** The program's own name for it. */
  label: string | undefined;
  #diedAt = Number.POSITIVE_INFINITY;
  #facts: Map<string, Step> | undefined;

  constructor(
    clock: Clock,
    readonly api: string,
    readonly type: string,
    readonly id: number,
  ) {
    super(clock);
  }

  get alive(): boolean {
    return this.#diedAt === Number.POSITIVE_INFINITY;
  }

  /** Whether it could be used at a point in the order of steps. One whose parent has died could not. */
  usableAt(order: number): boolean {
    return order < this.#diedAt;
  }

  /** A loop may share it between passes: it has no state that calls change, or that state is restored in place. */
  get stable(): boolean {
    return false;
  }

  /** Sets something that goes wherever the object goes, such as its name. It replaces the last fact under `key`. */
  setFact(key: string, step: Step): void {
    this.#facts ??= new Map();
    this.#facts.set(key, step);
  }

  hasFact(key: string): boolean {
    return this.#facts?.has(key) ?? false;
  }

  /** For `dump --state`: its state now, beyond its creation, and without contents or anything that depends on history. */
  describe(): Record<string, unknown> {
    return Object.fromEntries(this.#facts ?? []);
  }

  /** Subclasses let go of their contents here, since stale references may hold a dead object for long. */
  die(order: number): void {
    this.#diedAt = order;
  }

  override dependencies(): Iterable<Step> {
    return [...this.needs, ...(this.#facts?.values() ?? []), ...(this.end ? [this.end] : [])];
  }

  override toString(): string {
    return `${this.type} ${this.id}`;
  }
}
