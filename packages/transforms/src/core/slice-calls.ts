import { type CallStream, streamOfBatches } from '@pvrcbn/format';

/** The calls from position `start` up to `end`, counted from 0. It reads no further. */
export function sliceCalls(calls: CallStream, start: number, end = Number.POSITIVE_INFINITY): CallStream {
  return streamOfBatches(async function* () {
    let at = 0;
    if (start >= end) return;
    for await (const batch of calls.batches()) {
      const part = at >= start && at + batch.length <= end ? batch : batch.slice(Math.max(0, start - at), end - at);
      if (part.length) yield part;
      at += batch.length;
      if (at >= end) return;
    }
  });
}
