import { BlobStore } from './blob-store.js';
import type { Call } from './call.js';
import { offerRuns } from './call-run.js';
import { type CallStream, streamOfBatches } from './call-stream.js';
import { checkManifest } from './manifest.js';
import { type CallSource, mergeStreams, partsOf, type Span } from './merge-streams.js';
import { type Meta, readMeta } from './meta.js';
import { withMissingParts } from './missing-parts.js';
import { PART_SIZE, partsIn } from './part.js';
import { type PartSummary, summariseStored } from './part-summary.js';
import { RecentBytes } from './recent-bytes.js';
import type { Schema } from './schema.js';
import type { Storage } from './storage.js';
import { locate } from './trace-error.js';
import { INDEX_NAME, indexUsable, parseIndex, type TraceIndex } from './trace-index.js';
import { type TraceInfo, traceInfo } from './trace-info.js';

/** Which calls to read. Parts that hold none of them are not touched. */
export interface CallSelection {
  /** Frames. Giving either leaves out the set-up. `last` may be Infinity. */
  readonly first?: number;
  readonly last?: number;
  /** Keeps the set-up beside frames that start with the trace's first. With `last: -1`, it is all that is read. */
  readonly setup?: boolean;
  /** Only calls to these commands. */
  readonly names?: readonly string[];
}

export interface Trace {
  readonly info: TraceInfo;
  /** The commands and types that the trace describes. */
  readonly schema: Schema;
  /** The numbers of the whole frames, in order. */
  readonly frames: readonly number[];
  /** The calls in order. Several streams may be read at once. */
  calls(selection?: CallSelection): CallStream;
  /** How many bytes of records `calls(selection)` would walk. */
  costOf(selection?: CallSelection): number;
  close(): Promise<void>;
}

async function survey(storage: Storage): Promise<{ meta: Meta; index: TraceIndex }> {
  if (storage.names.includes(INDEX_NAME)) {
    const meta = await readMeta(storage);
    return { meta, index: await withMissingParts(parseIndex(await storage.read(INDEX_NAME)), storage) };
  }
  const summaries: PartSummary[] = [];
  for (const id of partsIn(storage.names)) summaries.push(await summariseStored(id, storage));
  // A folder may still be growing. Reading the signatures last ensures that they cover every indexed call.
  const meta = await readMeta(storage);
  return { meta, index: await indexUsable(summaries, storage, meta.properties) };
}

function spanOf(
  { index, schema }: CallSource,
  { first = 0, last = Number.POSITIVE_INFINITY, names }: CallSelection,
): Span {
  const { frames, frameEnds, loss } = index;
  const found = frames.findIndex((frame) => frame >= first);
  const from = found < 0 ? frames.length : found;
  const reached = frames.findLastIndex((frame) => frame <= last);
  // A transform may drop the call that ends a frame. That frame's other calls then stand before the next frame end.
  const to = frames[reached] === last ? reached : reached + 1;
  const wanted = new Set(names);
  return {
    start: from ? frameEnds[from - 1] + 1 : 0,
    end: to < frames.length ? frameEnds[to] + 1 : (loss?.end ?? Number.POSITIVE_INFINITY),
    commands: names && new Set(schema.commandsById.flatMap((it, id) => (it && wanted.has(it.name) ? id : []))),
  };
}

async function* selected(source: CallSource, selection: CallSelection): AsyncGenerator<Call[]> {
  const { first = 0, last = Number.POSITIVE_INFINITY, setup = false } = selection;
  for await (const batch of mergeStreams(source, spanOf(source, selection))) {
    const chosen = batch.filter((call) => (call.setup ? setup : call.frame >= first && call.frame <= last));
    if (chosen.length) yield chosen;
  }
}

function sourceOf(storage: Storage, { schema }: Meta, index: TraceIndex): CallSource {
  const { label } = storage;
  const read = (name: string): Promise<Uint8Array> =>
    storage.read(name).catch((error) => Promise.reject(locate(error, label)));
  const dataStreams = storage.names.filter((name) => /^data-\d+-0+\./.test(name)).length;
  return {
    label,
    schema,
    index,
    blobs: new BlobStore(read, dataStreams),
    read,
    recent: new RecentBytes(4 * PART_SIZE),
  };
}

export function traceOf(storage: Storage, meta: Meta, index: TraceIndex): Trace {
  const source = sourceOf(storage, meta, index);
  return {
    info: traceInfo(meta, index),
    schema: meta.schema,
    frames: index.frames,
    calls(selection = {}) {
      if (selection.first !== undefined || selection.last !== undefined)
        return streamOfBatches(() => selected(source, selection));
      const span = spanOf(source, selection);
      return offerRuns(
        streamOfBatches(() => mergeStreams(source, span)),
        (options) => mergeStreams(source, span, options),
      );
    },
    costOf: (selection = {}) => partsOf(index, spanOf(source, selection)).reduce((sum, { size }) => sum + size, 0),
    close: () => storage.close(),
  };
}

/** Opens the trace in `storage`, which it then owns. */
export async function readTrace(storage: Storage): Promise<Trace> {
  try {
    await checkManifest(storage);
    const { meta, index } = await survey(storage);
    return traceOf(storage, meta, index);
  } catch (error) {
    await storage.close();
    throw locate(error, storage.label);
  }
}
