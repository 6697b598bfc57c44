import type { Call, CommandSignature } from '@pvrcbn/format';
import type { CallRun } from '@pvrcbn/format/internal/calls';
import type { CreatingOnly } from './creation.js';
import type { Cut } from './cut.js';
import type { StateTracker } from './state-tracker.js';
import type { TrackedObject } from './tracked-object.js';

/** Runs a plan of ordinary calls on the state at the cut. Returns what its fetch commands sent back, in order. */
export type Execute = (plan: readonly Call[]) => Promise<Uint8Array[]>;

/** One API's state in one tracker. */
export interface ApiState {
  /**
   * Applies a call's effects. Whatever the call needs in order to be replayed must reach `tracker.run`, `use` or
   * `useHandles`, except the objects that it only destroys.
   */
  apply(call: Call): void | Promise<void>;
  /** Applies calls that `onlyStores` accepts, all on the object of the call before them, while no cut is open. */
  store?(run: CallRun): void;
  /**
   * Adds the steps that end a set-up, in the order in which they are to be written. It must leave the state as it is,
   * since the tracker goes on, and several cuts may be open. Under `cut.keepsAll`, it keeps all live state.
   * With `execute`, it reads contents back and calls `cut.replace`.
   */
  cut(cut: Cut, execute?: Execute): void | Promise<void>;
  /**
   * In a running program, reads back for an open cut what was out of reach when it was made. Returns whether there is
   * more, for which the program is to stop again before it next gives the device work.
   */
  readLate?(cut: Cut, execute: Execute): Promise<boolean>;
  /** For `dump --state`: what is bound on a thread. */
  bound?(thread: number): Record<string, unknown>;
  /** Calls that let unfinished work end, were the trace to stop here. */
  closing?(): Call[];
  /** For a loop: calls that wait for all work, then destroy these live objects, which come newest first. */
  teardown(objects: readonly TrackedObject[]): Call[];
}

/** All that the API-neutral transforms need of an API. */
export interface ApiEffects {
  createState(tracker: StateTracker): ApiState;
  /** Returns a call that destroys objects without those that are `missing`, or nothing if none is left. Others pass. */
  withoutMissing(call: Call, missing: (id: number) => boolean): Call | undefined;
  /** Whether a command's calls are just kept in the object that they name first, to take effect later. */
  onlyStores?(signature: CommandSignature): boolean;
  readonly creatingOnly?: CreatingOnly;
  /** Visits the ids that a call may create just by naming them. */
  forEachImplied?(call: Call, visit: (id: number) => void): void;
  /** Returns what changes each call of a baked trace in turn, so that what it creates can be read back and uploaded to. */
  createForBaking?(): (call: Call) => Call;
}

/** For what the recorder adds beside any API's calls, such as frame grabs and validation messages. */
const NO_EFFECTS: ApiEffects = {
  createState: () => ({ apply() {}, cut() {}, teardown: () => [] }),
  withoutMissing: (call) => call,
};

const MODULES: Record<string, () => Promise<{ effects: ApiEffects }>> = {
  carbon: async () => ({ effects: NO_EFFECTS }),
  gles: () => import('./gles/effects.js'),
  opencl: () => import('./opencl/effects.js'),
  vulkan: () => import('./vulkan/effects.js'),
};

/** The effects of each API met so far. Their tables are large, so each is loaded at its first call. */
export class LoadedEffects {
  readonly #loaded = new Map<string, ApiEffects | undefined>();

  async load(batch: readonly Call[]): Promise<void> {
    let last: string | undefined;
    for (const { signature } of batch) {
      if (signature.api === last) continue;
      last = signature.api;
      if (this.#loaded.has(last)) continue;
      this.#loaded.set(last, Object.hasOwn(MODULES, last) ? (await MODULES[last]()).effects : undefined);
    }
  }

  /** Undefined for an API that Carbon does not know. */
  of(api: string): ApiEffects | undefined {
    return this.#loaded.get(api);
  }
}
