import type { Call } from './call.js';

/**
 * Calls in order. Iterate it for one call at a time, or `batches()` for speed: awaiting each call costs several
 * times as much as reading it.
 */
export interface CallStream<C extends Call = Call> extends AsyncIterable<C> {
  batches(): AsyncIterable<readonly C[]>;
}

export const BATCH_SIZE = 1024;

/** Makes a stream from a function that yields arrays of calls. Each iteration calls the function anew. */
export function streamOfBatches<C extends Call>(batches: () => AsyncIterable<readonly C[]>): CallStream<C> {
  return {
    batches,
    async *[Symbol.asyncIterator]() {
      for await (const batch of batches()) yield* batch;
    },
  };
}

/** Makes a stream of any iterable of calls. */
export function streamOf<C extends Call>(calls: AsyncIterable<C> | Iterable<C>): CallStream<C> {
  if ('batches' in calls) return calls as CallStream<C>;
  return streamOfBatches(async function* () {
    let batch: C[] = [];
    for await (const call of calls) {
      if (batch.push(call) < BATCH_SIZE) continue;
      yield batch;
      batch = [];
    }
    if (batch.length) yield batch;
  });
}
