import type { Loss } from './find-losses.js';
import { partName, partsIn } from './part.js';
import { type PartSummary, summariseStored } from './part-summary.js';
import type { Storage } from './storage.js';
import { indexUsable, type TraceIndex } from './trace-index.js';

/** A scan cannot tell that a stream's last parts, or all of them, are gone. The bundle's index can. */
export function lossesAgainst({ parts }: TraceIndex, summaries: readonly PartSummary[]): Loss[] {
  const found = new Map(summaries.map((part) => [partName(part.id), part]));
  return parts.flatMap((part) => {
    const name = partName({ kind: 'calls', ...part });
    const last = found.get(name)?.last ?? -1;
    if (last >= part.last) return [];
    return { from: Math.max(part.first, last + 1), cause: `${name} is ${found.has(name) ? 'damaged' : 'missing'}` };
  });
}

const callsIn = ({ callsByCommand }: TraceIndex): number =>
  Object.values(callsByCommand).reduce((sum, count) => sum + count, 0);

/** Only `calls` parts are listed by the index, but it has the total size of the others, which are never packed. */
function isShortOf(kind: 'meta' | 'data', storage: Storage, index: TraceIndex): boolean {
  const parts = partsIn(storage.names).filter((id) => id.kind === kind);
  const size = parts.reduce((sum, id) => sum + (storage.sizeOf?.(partName(id)) ?? 0), 0);
  return storage.sizeOf !== undefined && size < index.bytes[kind];
}

/**
 * Adds to a bundle's index the loss of any part that was taken out after it was written. A whole bundle costs no read.
 * The index goes on listing every call, so that a reader which reaches the gap fails there.
 */
export async function withMissingParts(index: TraceIndex, storage: Storage): Promise<TraceIndex> {
  const names = new Set(storage.names);
  const lacksMeta = isShortOf('meta', storage, index);
  const hasCalls = index.parts.every((part) => names.has(partName({ kind: 'calls', ...part })));
  if (hasCalls && !lacksMeta && !isShortOf('data', storage, index)) return index;
  const summaries: PartSummary[] = [];
  for (const id of partsIn(storage.names)) summaries.push(await summariseStored(id, storage));
  const usable = await indexUsable(summaries, storage, {}, lossesAgainst(index, summaries));
  const causes = [...(lacksMeta ? ['a meta part is missing or cut short'] : []), ...(usable.loss?.causes ?? [])];
  if (!causes.length) return index;
  const { end = Number.POSITIVE_INFINITY, calls = 0 } = index.loss ?? {};
  return { ...index, loss: { end, calls: calls + callsIn(index) - callsIn(usable), causes } };
}
