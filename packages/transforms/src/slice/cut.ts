import type { Call } from '@pvrcbn/format';
import { Setup, type SetupOptions } from './setup.js';
import type { StateTracker } from './state-tracker.js';
import type { Step } from './step.js';

/** Why a step is kept: another step needs it, or a call of the kept frames, or the text says. */
export type Cause = Step | { readonly name: string; readonly number: number | null; readonly frame: number } | string;

/** A point in a trace, and all that the calls after it have so far needed of the time before. */
export class Cut {
  /** Steps from here on belong to the kept frames. It is fixed once each API has added its last steps. */
  order = Number.POSITIVE_INFINITY;
  readonly kept = new Map<Step, Cause>();
  readonly warnings: string[] = [];
  /** Why history was kept that a bake would otherwise have replaced. */
  readonly notes: string[] = [];
  /** Ends the kept frames, so that nothing is left waiting. */
  closing: readonly Call[] = [];
  readonly #restores = new Map<Step, Step[]>();
  readonly #replacements = new Map<Step, Step[]>();
  /** Wanted while the APIs were still adding steps. */
  #early: [Step, Cause][] = [];
  #lastId = 0;
  readonly frame: number;

  constructor(
    private readonly tracker: StateTracker,
    /** Unused state is kept too. */
    readonly keepsAll: boolean,
  ) {
    this.frame = tracker.frame;
  }

  /** Whenever `owner` is kept, so is `step`. For state that is cheaper to restore than to replay. */
  restore(owner: Step, step: Step): void {
    if (!this.#restores.get(owner)?.push(step)) this.#restores.set(owner, [step]);
  }

  /** Where the kept frames need `original`, they get `upload` in its place. Several uploads may share the place. */
  replace(original: Step, upload: Step): void {
    if (!this.#replacements.get(original)?.push(upload)) this.#replacements.set(original, [upload]);
  }

  /** Keeps a step that the kept frames need, with all that it needs in turn. */
  keep(step: Step, cause?: Cause): void {
    if (this.order === Number.POSITIVE_INFINITY) {
      this.#early.push([step, cause ?? (this.keepsAll ? 'unused state is kept' : 'it ends the set-up')]);
    } else if (step.order >= this.order) {
      step.reach(this);
    } else if (this.#replacements.has(step)) {
      for (const upload of this.#replacements.get(step) ?? []) this.#keepWithNeeds(upload, cause);
    } else {
      this.#keepWithNeeds(step, cause);
    }
  }

  /** @internal */
  open(): void {
    this.order = this.tracker.tick();
    for (const [step, cause] of this.#early.splice(0)) this.keep(step, cause);
  }

  /** @internal */
  close(closing: readonly Call[]): void {
    this.closing = closing;
    this.#lastId = this.tracker.lastId;
    this.#restores.clear();
    this.#replacements.clear();
  }

  /** The set-up section, once the cut is closed. Steps that `skip` accepts are left out. */
  async *setup(options: SetupOptions = {}, skip?: (step: Step) => boolean): AsyncGenerator<Call> {
    const setup = new Setup(options, (step) => this.kept.has(step), this.#lastId, this.order);
    for (const step of [...this.kept.keys()].sort((a, b) => a.order - b.order)) {
      if (skip?.(step)) continue;
      const flag = (call: Call): Call =>
        call.at({ setup: true, endsFrame: false, frame: call.added ? step.frame : call.frame });
      const calls = step.write(setup);
      if (Symbol.iterator in calls) for (const call of calls) yield flag(call);
      else for await (const call of calls) yield flag(call);
    }
  }

  #keepWithNeeds(root: Step, given: Cause | undefined): void {
    if (this.kept.has(root)) return;
    const { name, number, frame } = this.tracker.current ?? { name: '', number: null, frame: 0 };
    this.kept.set(root, given ?? { name, number, frame });
    // Feedback makes chains as long as the trace, which is too deep for recursion.
    const pending = [root];
    for (let step = pending.pop(); step; step = pending.pop()) {
      for (const needed of [...step.dependencies(), ...(this.#restores.get(step) ?? [])]) {
        if (needed.order >= this.order || this.kept.has(needed)) continue;
        this.kept.set(needed, step);
        pending.push(needed);
      }
    }
  }
}
