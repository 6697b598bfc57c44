import { type Call, callToText, type Trace } from '@pvrcbn/format';
import { sameBytes } from '@pvrcbn/format/internal/calls';
import { type CallFilter, matchingNames, selectCalls } from '../select-calls.js';
import { compareCalls, type ValueDifference } from './compare-calls.js';
import { compareGrabs, type GrabDifference, type GrabOptions } from './compare-grabs.js';
import { RunToRun } from './run-to-run.js';

export interface DiffOptions extends GrabOptions, Pick<CallFilter, 'threads'> {
  /** Commands to leave out, such as those that poll. `*` stands for any text. */
  readonly ignore?: readonly string[];
  readonly onProgress?: (done: number, total: number) => void;
}

export interface DifferingCall {
  readonly number: number | null;
  readonly frame: number;
  readonly name: string;
  /** Its line in a dump. */
  readonly text: string;
}

export interface TraceDifference {
  readonly same: boolean;
  /** How many calls match before the first that does not. */
  readonly matchingCalls: number;
  /** The first calls that differ. `a` or `b` is null if that trace has ended. */
  readonly call?: {
    readonly a: DifferingCall | null;
    readonly b: DifferingCall | null;
    readonly differences: readonly ValueDifference[];
  };
  readonly grabs: { readonly compared: number; readonly differing: readonly GrabDifference[] };
}

/** These say how the recorder was set, not what the program did. */
const ABOUT_THE_RECORDING = ['carbonFrameGrab', 'carbonValidationMessage'];

/** Calls taken one at a time, with a wait only between batches. */
class Reader {
  #batch: readonly Call[] = [];
  #at = 0;
  readonly #batches: AsyncIterator<readonly Call[]>;

  constructor(trace: Trace, { frames, threads, ignore = [] }: DiffOptions) {
    const ignored = new Set(matchingNames(trace, [...ABOUT_THE_RECORDING, ...ignore]));
    const names = Object.keys(trace.info.callsByName).filter((name) => !ignored.has(name));
    this.#batches = selectCalls(trace, { frames, threads, names }).batches()[Symbol.asyncIterator]();
  }

  take(): Call | undefined {
    return this.#batch[this.#at++];
  }

  /** Takes from the next batch. Undefined means that the calls have ended. */
  async refill(): Promise<Call | undefined> {
    for (let next = await this.#batches.next(); !next.done; next = await this.#batches.next()) {
      [this.#batch, this.#at] = [next.value, 0];
      if (this.#batch.length) return this.take();
    }
    return undefined;
  }
}

const described = (call: Call | undefined): DifferingCall | null =>
  call ? { number: call.number, frame: call.frame, name: call.name, text: callToText(call) } : null;

async function compareStreams(
  first: Trace,
  second: Trace,
  options: DiffOptions,
): Promise<Pick<TraceDifference, 'matchingCalls' | 'call'>> {
  const [left, right] = [new Reader(first, options), new Reader(second, options)];
  const runs = new RunToRun();
  for (let matchingCalls = 0; ; matchingCalls++) {
    if (matchingCalls % 4096 === 0) {
      options.signal?.throwIfAborted();
      options.onProgress?.(matchingCalls, first.info.calls);
    }
    const a = left.take() ?? (await left.refill());
    const b = right.take() ?? (await right.refill());
    if (!a && !b) return { matchingCalls };
    let differences: ValueDifference[] = [];
    if (a && b) {
      if (a.name === b.name) runs.observe(a, b);
      if (!runs.ids.size && sameBytes(a, b)) continue;
      differences = await compareCalls(a, b, runs);
      if (!differences.length) continue;
    }
    return { matchingCalls, call: { a: described(a), b: described(b), differences } };
  }
}

/** Finds the first call in which two traces differ, ignoring addresses, times and ids, and the grabs that differ. */
export async function diffTraces(first: Trace, second: Trace, options: DiffOptions = {}): Promise<TraceDifference> {
  const calls = await compareStreams(first, second, options);
  const grabs = await compareGrabs(first, second, options);
  return { same: !calls.call && !grabs.differing.length, ...calls, grabs };
}
