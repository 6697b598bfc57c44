import type { Call } from './call.js';
import type { CallStream } from './call-stream.js';

/**
 * Call records that carry on from the call before them: in its part, thread and frame, with no bulk data, and to
 * commands that have been met already. A writer copies them as they are, with no object made for each.
 */
export class CallRun {
  constructor(
    readonly bytes: Uint8Array,
    readonly start: number,
    readonly end: number,
    readonly count: number,
  ) {}
}

type Runs = () => AsyncIterable<readonly (Call | CallRun)[]>;

const offered = new WeakMap<CallStream, Runs>();

/** Says that `runs` gives the same calls as `stream`. */
export function offerRuns(stream: CallStream, runs: Runs): CallStream {
  offered.set(stream, runs);
  return stream;
}

/** A stream's batches, with runs in place of most calls if it comes straight from a trace. */
export const runsOf = (stream: CallStream): ReturnType<Runs> => offered.get(stream)?.() ?? stream.batches();
