import { type Meta, readMeta } from './meta.js';
import { lossesAgainst } from './missing-parts.js';
import { partsIn } from './part.js';
import { type PartSummary, summariseStored } from './part-summary.js';
import { type Trace, traceOf } from './read-trace.js';
import type { Storage } from './storage.js';
import { TraceError } from './trace-error.js';
import { INDEX_NAME, indexUsable, parseIndex, type TraceIndex } from './trace-index.js';

async function storedIndex(storage: Storage): Promise<TraceIndex | undefined> {
  try {
    return storage.names.includes(INDEX_NAME) ? parseIndex(await storage.read(INDEX_NAME)) : undefined;
  } catch (error) {
    if (error instanceof TraceError) return undefined;
    throw error;
  }
}

async function signaturesIn(storage: Storage): Promise<Meta> {
  try {
    return await readMeta(storage);
  } catch (error) {
    if (!(error instanceof TraceError) || !storage.names.length) throw error;
    throw new TraceError(
      `nothing can be recovered, since no call can be read without the signatures: ${error.message}`,
    );
  }
}

/** Scans every part, trusting no index, and gives the trace up to its first loss. */
export async function traceBeforeLoss(storage: Storage): Promise<{ trace: Trace; original?: TraceIndex }> {
  const meta = await signaturesIn(storage);
  const original = await storedIndex(storage);
  const summaries: PartSummary[] = [];
  for (const id of partsIn(storage.names)) summaries.push(await summariseStored(id, storage));
  // A lost part is empty, which must not pass for one that a killed recorder had just made.
  const properties = original ? { complete: true } : meta.properties;
  const index = await indexUsable(summaries, storage, properties, original && lossesAgainst(original, summaries));
  return { trace: traceOf(storage, meta, index), original };
}
