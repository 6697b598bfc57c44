import { BlobStore } from './blob-store.js';
import { type CallStream, streamOfBatches } from './call-stream.js';
import { checkManifest } from './manifest.js';
import { type CallSource, mergeStreams, type Span } from './merge-streams.js';
import { type Meta, readMeta } from './meta.js';
import { partName, partsIn } from './part.js';
import { type PartSummary, summarisePart } from './part-summary.js';
import type { Storage } from './storage.js';
import { locate } from './trace-error.js';
import { INDEX_NAME, indexUsable, parseIndex, type TraceIndex } from './trace-index.js';
import { type TraceInfo, traceInfo } from './trace-info.js';

export interface Trace {
  readonly info: TraceInfo;
  /**
   * Every call in order. Given frames, it seeks to them and leaves out the set-up; `last` may be Infinity.
   * Several streams may be read at once.
   */
  calls(frames?: { readonly first: number; readonly last: number }): CallStream;
  close(): Promise<void>;
}

async function survey(storage: Storage): Promise<{ meta: Meta; index: TraceIndex }> {
  if (storage.names.includes(INDEX_NAME)) {
    return { meta: await readMeta(storage), index: parseIndex(await storage.read(INDEX_NAME)) };
  }
  const summaries: PartSummary[] = [];
  for (const id of partsIn(storage.names)) summaries.push(summarisePart(id, await storage.read(partName(id))));
  // A folder may still be growing. Reading the signatures last ensures that they cover every indexed call.
  const meta = await readMeta(storage);
  return { meta, index: await indexUsable(summaries, storage, meta.properties) };
}

function spanOf({ frames, frameEnds, loss }: TraceIndex, first: number, last: number): Span {
  const found = frames.findIndex((frame) => frame >= first);
  const from = found < 0 ? frames.length : found;
  const reached = frames.findLastIndex((frame) => frame <= last);
  // A transform may drop the call that ends a frame. That frame's other calls then stand before the next frame end.
  const to = frames[reached] === last ? reached : reached + 1;
  return {
    start: from ? frameEnds[from - 1] + 1 : 0,
    end: to < frames.length ? frameEnds[to] + 1 : (loss?.end ?? Number.POSITIVE_INFINITY),
    frame: frames[from] ?? (frames.at(-1) ?? -1) + 1,
  };
}

/** Opens the trace in `storage`, which it then owns. */
export async function readTrace(storage: Storage): Promise<Trace> {
  const { label } = storage;
  try {
    await checkManifest(storage);
    const { meta, index } = await survey(storage);
    const readPart = (name: string): Promise<Uint8Array> =>
      storage.read(name).catch((error) => Promise.reject(locate(error, label)));
    const source: CallSource = { label, schema: meta.schema, index, blobs: new BlobStore(readPart), readPart };
    return {
      info: traceInfo(meta, index),
      calls(frames) {
        if (!frames) return streamOfBatches(() => mergeStreams(source, spanOf(index, 0, Number.POSITIVE_INFINITY)));
        const { first, last } = frames;
        return streamOfBatches(async function* () {
          for await (const batch of mergeStreams(source, spanOf(index, first, last))) {
            const chosen = batch.filter((call) => !call.setup && call.frame >= first && call.frame <= last);
            if (chosen.length) yield chosen;
          }
        });
      },
      close: () => storage.close(),
    };
  } catch (error) {
    await storage.close();
    throw locate(error, label);
  }
}
