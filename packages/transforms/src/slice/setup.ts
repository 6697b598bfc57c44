import type { Step } from './step.js';

export interface SetupOptions {
  /** The most uploads, passes and other pieces of work in one command buffer. By default, the device's allocation limit / 100. */
  readonly batchSize?: number;
  /** The most bytes of staging memory that uploads share. A larger upload goes alone. By default 64 MiB. */
  readonly stagingBudget?: number;
}

/** One writing of a set-up section. */
export class Setup {
  readonly #locals = new Map<unknown, unknown>();

  constructor(
    readonly options: SetupOptions,
    /** Whether the set-up holds a step. */
    readonly has: (step: Step) => boolean,
    private lastId: number,
    /** Where the cut lies in the order of steps. */
    readonly order: number,
  ) {}

  /** An id for an object that the set-up itself creates. */
  freshId(): number {
    return ++this.lastId;
  }

  /** State that steps share while they are written: one instance of `Kind`, made at first use. */
  local<T>(Kind: new (setup: Setup) => T): T {
    if (!this.#locals.has(Kind)) this.#locals.set(Kind, new Kind(this));
    return this.#locals.get(Kind) as T;
  }
}
