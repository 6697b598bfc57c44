import type { Call, CallStream } from '@pvrcbn/format';
import { CallRun, runsOf } from '@pvrcbn/format/internal/calls';
import { forEachInput, forEachOutput } from '../core/handles.js';
import { type ApiState, type Execute, LoadedEffects } from './api-effects.js';
import { Cut } from './cut.js';
import { InexactStep } from './inexact-step.js';
import { type Clock, Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';
import { Written } from './written.js';

/** A live tracker forgets how contents came about once their history crosses this many frame boundaries. */
const LONGEST_LIVE_HISTORY = 8;
/** About what one step costs in memory. */
const BYTES_A_STEP = 512;

export interface TrackerOptions {
  readonly live?: boolean;
  /** A live tracker forgets nothing until all that it has followed may have cost this many bytes of memory. */
  readonly historyBudget?: number;
}

export interface CutOptions {
  readonly keepUnused?: boolean;
  /** Bakes the cut: contents are read back through this, and return as uploads. */
  readonly execute?: Execute;
}

/** Follows a trace, and can say at any point which of the past a replay from there needs. */
export class StateTracker implements Clock {
  /** The live objects of all APIs, by id. */
  readonly objects = new Map<number, TrackedObject>();
  readonly effects = new LoadedEffects();
  /** The call being applied, or the last one. */
  current: Call | undefined;
  /** No id so far is higher. */
  lastId = 0;
  /** The program is running. Every cut must then be baked, and long histories are forgotten. */
  readonly live: boolean;
  readonly #states = new Map<string, ApiState>();
  readonly #unknown = new Map<Step, string>();
  #cuts: Cut[] = [];
  #order = 0;
  #budgetLeft: number;

  constructor({ live = false, historyBudget = 0 }: TrackerOptions = {}) {
    this.live = live;
    this.#budgetLeft = historyBudget;
  }

  get frame(): number {
    return this.current?.frame ?? 0;
  }

  /** Some cut is open, so calls to `use` matter. */
  get watched(): boolean {
    return this.#cuts.length > 0;
  }

  tick(): number {
    return ++this.#order;
  }

  charge(bytes: number): void {
    this.#budgetLeft -= bytes;
  }

  /** A stream's batches in the form that `add` is quickest at. */
  batchesOf(calls: CallStream): AsyncIterable<readonly (Call | CallRun)[]> {
    return runsOf(calls, { joins: (signature) => this.effects.of(signature.api)?.onlyStores?.(signature) === true });
  }

  async add(batch: readonly (Call | CallRun)[]): Promise<void> {
    let api: string | undefined;
    let state: ApiState | undefined;
    for (const call of batch) {
      if (call instanceof CallRun) {
        if (state?.store && !this.watched) state.store(call);
        else await this.add(call.calls());
        continue;
      }
      if (call.signature.api !== api) {
        api = call.signature.api;
        state = this.#states.get(api) ?? (await this.#createState(call));
      }
      this.current = call;
      const pending = state ? state.apply(call) : this.keepUnknown(call);
      if (pending) await pending;
    }
  }

  /** Begins a cut before the next call. Add the calls that it is to keep, then `close` it. */
  async cut({ keepUnused = false, execute }: CutOptions = {}): Promise<Cut> {
    const cut = new Cut(this, keepUnused);
    for (const step of this.#unknown.keys()) cut.keep(step, 'its effects are unknown');
    const unknown = [...new Set(this.#unknown.values())].join(', ');
    const cause = 'the effects are unknown, so every earlier such call is kept';
    if (unknown) cut.keep(new InexactStep(this, `the result of ${unknown}`, cause));
    if (keepUnused) for (const object of this.objects.values()) if (object.usableAt(this.#order)) cut.keep(object);
    for (const state of this.#states.values()) await state.cut(cut, execute);
    cut.open();
    this.#cuts.push(cut);
    return cut;
  }

  /** Call this whenever a running program stands still. Returns whether it must do so again before its next submit. */
  async readLate(execute: Execute): Promise<boolean> {
    let more = false;
    for (const cut of this.#cuts) {
      for (const state of this.#states.values()) more = (await state.readLate?.(cut, execute)) || more;
    }
    return more;
  }

  close(cut: Cut): void {
    this.#cuts = this.#cuts.filter((each) => each !== cut);
    cut.close([...this.#states.values()].flatMap((state) => state.closing?.() ?? []));
  }

  /** Calls that finish all work and destroy the live objects that `chosen` accepts. */
  teardown(chosen: (object: TrackedObject) => boolean): Call[] {
    const objects = [...this.objects.values()].filter(chosen).sort((a, b) => b.order - a.order);
    return [...this.#states].flatMap(([api, state]) => [
      ...(state.closing?.() ?? []),
      ...state.teardown(objects.filter((object) => object.api === api)),
    ]);
  }

  /** For `dump --state`: what each API has bound on a thread. */
  bound(thread: number): Record<string, unknown> {
    return Object.assign({}, ...[...this.#states.values()].map((state) => state.bound?.(thread)));
  }

  create<T extends TrackedObject>(object: T): T {
    this.objects.set(object.id, object);
    this.lastId = Math.max(this.lastId, object.id);
    return object;
  }

  /** @param end Repeats the destruction, in a set-up that had to create the object. */
  destroy(object: TrackedObject, end?: Step): void {
    this.objects.delete(object.id);
    object.end = end;
    object.die(this.tick());
  }

  /** The current call needs this step. */
  use(step: Step | null | undefined): void {
    if (step) for (const cut of this.#cuts) cut.keep(step);
  }

  /** The current call needs the objects that it names. */
  useHandles(call: Call): void {
    if (!this.watched) return;
    const use = (id: number): void => this.use(this.objects.get(id));
    forEachInput(call, use);
    forEachOutput(call, use);
  }

  /** Makes `step` need the live objects that `call` is given. */
  needHandles<T extends Step>(step: T, call: Call): T {
    forEachInput(call, (id) => step.need(this.objects.get(id)));
    return step;
  }

  /** The step happens now, with all its needs stated. It takes its place after them. */
  run<T extends Step>(step: T): T {
    step.order = this.tick();
    for (const cut of this.#cuts) for (const needed of step.needs) cut.keep(needed);
    if (this.live) this.#forgetLongHistory(step);
    return step;
  }

  /** For a call whose effects are unknown: every later cut keeps it, and says so. */
  keepUnknown(call: Call, step: Step = this.run(this.needHandles(new Step(this, call), call))): void {
    this.#unknown.set(step, call.name);
    forEachOutput(call, (id) => {
      this.lastId = Math.max(this.lastId, id);
    });
  }

  async #createState(call: Call): Promise<ApiState | undefined> {
    await this.effects.load([call]);
    const state = this.effects.of(call.signature.api)?.createState(this);
    if (state) this.#states.set(call.signature.api, state);
    return state;
  }

  #forgetLongHistory(step: Step): void {
    const affordable = this.#order * BYTES_A_STEP < this.#budgetLeft;
    for (const [at, needed] of step.needs.entries()) {
      if (!(needed instanceof Written) || !needed.by) continue;
      const age = needed.by.age + Number(needed.frame !== step.frame);
      if (affordable || age <= LONGEST_LIVE_HISTORY || !needed.bakeable) step.age = Math.max(step.age, age);
      else step.needs[at] = new Written(this, undefined, needed.into, true);
    }
  }
}
