import { type Call, type CallStream, streamOf, streamOfBatches } from '@pvrcbn/format';

/** One source after another. `sources` is called anew for each reading. */
export function joinCalls(sources: () => Iterable<Iterable<Call> | AsyncIterable<Call>>): CallStream {
  return streamOfBatches(async function* () {
    for (const source of sources()) yield* inBatches(source);
  });
}

/** A set-up's calls can hold megabytes each, so few are gathered at a time. */
const SMALL_BATCH = 16;

async function* inBatches(source: Iterable<Call> | AsyncIterable<Call>): AsyncIterable<readonly Call[]> {
  if ('batches' in source || Symbol.iterator in source) return yield* streamOf(source).batches();
  let batch: Call[] = [];
  for await (const call of source) {
    if (batch.push(call) < SMALL_BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length) yield batch;
}
