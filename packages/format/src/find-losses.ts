import { type BlobAddress, CallCursor } from './call-cursor.js';
import { partName } from './part.js';
import { inOrder, type PartSummary } from './part-summary.js';
import type { Storage } from './storage.js';
import { unpackPart } from './unpack-part.js';

export interface Loss {
  /** The first sequence number that may be affected. */
  readonly from: number;
  readonly cause: string;
}

/** The first call of `part` whose bulk data reaches past what is left of the data parts. */
function firstWithoutData(part: Uint8Array, sizes: ReadonlyMap<string, number>): Loss[] {
  const lacks = (blob: BlobAddress): boolean =>
    blob.offset + blob.size > (sizes.get(partName({ kind: 'data', ...blob })) ?? 0);
  for (const cursor = new CallCursor(unpackPart(part)); cursor.nextCall(); ) {
    const blob = cursor.uses?.find(lacks);
    const name = blob && partName({ kind: 'data', ...blob });
    if (name) return [{ from: cursor.sequence, cause: `${name} is ${sizes.has(name) ? 'damaged' : 'missing'}` }];
  }
  return [];
}

/** What a scan shows to be missing or damaged. */
export async function findLosses(summaries: readonly PartSummary[], storage: Pick<Storage, 'read'>): Promise<Loss[]> {
  const sizes = new Map(summaries.map((part) => [partName(part.id), part.size]));
  const losses: Loss[] = [];
  const lose = (from: number, cause: string): number => losses.push({ from, cause });
  let stream = { number: -1, nextIndex: 0, nextSequence: 0 };
  for (const part of summaries.filter(({ id }) => id.kind === 'calls').sort(inOrder)) {
    if (part.id.stream !== stream.number) stream = { number: part.id.stream, nextIndex: 0, nextSequence: 0 };
    if (part.id.index !== stream.nextIndex) {
      lose(stream.nextSequence, `${partName({ ...part.id, index: stream.nextIndex })} is missing`);
    }
    stream.nextIndex = part.id.index + 1;
    stream.nextSequence = Math.max(stream.nextSequence, part.last + 1);
    if (part.damage) lose(stream.nextSequence, `${partName(part.id)}: ${part.damage}`);
    const lacksData = [...part.needs].some(([name, need]) => (sizes.get(name) ?? 0) < need.size);
    if (lacksData && losses.every(({ from }) => from > part.first)) {
      losses.push(...firstWithoutData(await storage.read(partName(part.id)), sizes));
    }
  }
  return losses;
}
