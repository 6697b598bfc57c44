import { findLosses, type Loss } from './find-losses.js';
import { count, listOf, mapOf, objectOf, optional, parseJson, type Shape, such, text } from './json-shape.js';
import type { Properties } from './meta.js';
import { partName } from './part.js';
import { inOrder, type PartSummary, summarisePart } from './part-summary.js';
import type { Storage } from './storage.js';

export const INDEX_NAME = 'index.json';
const LISTED_CAUSES = 8;

export interface IndexedPart {
  readonly stream: number;
  readonly index: number;
  /** Sequence numbers. */
  readonly first: number;
  readonly last: number;
  readonly size: number;
  /** The ids of the commands that it calls. */
  readonly commands: readonly number[];
}

/** What a scan of all parts finds, kept in a bundle so that opening and seeking need no scan. */
export interface TraceIndex {
  readonly parts: readonly IndexedPart[];
  readonly frames: readonly number[];
  readonly frameEnds: readonly number[];
  readonly callsByCommand: Readonly<Record<string, number>>;
  readonly callsByThread: Readonly<Record<string, number>>;
  readonly setupCalls: number;
  readonly bytes: { readonly meta: number; readonly calls: number; readonly data: number };
  readonly unfinished: readonly { readonly command: number; readonly thread: number }[];
  readonly loss?: { readonly end: number; readonly calls: number; readonly causes: readonly string[] };
}

// One check for the whole array: a long recording has millions of frames.
const numbers = such((value) => Array.isArray(value) && value.every(Number.isSafeInteger));
const countsById = mapOf(
  such((key) => /^\d{1,16}$/.test(key as string)),
  count,
);
const members = objectOf({
  parts: listOf(objectOf({ stream: count, index: count, first: count, last: count, size: count, commands: numbers })),
  frames: numbers,
  frameEnds: numbers,
  callsByCommand: countsById,
  callsByThread: countsById,
  setupCalls: count,
  bytes: objectOf({ meta: count, calls: count, data: count }),
  unfinished: listOf(objectOf({ command: count, thread: count })),
  loss: optional(objectOf({ end: count, calls: count, causes: listOf(text) })),
});
const framesPair = ({ frames, frameEnds }: TraceIndex): boolean => frames.length === frameEnds.length;
const indexShape: Shape = (value) => members(value) ?? (framesPair(value as TraceIndex) ? undefined : ['frameEnds']);

export function parseIndex(bytes: Uint8Array): TraceIndex {
  return parseJson(bytes, indexShape, INDEX_NAME);
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const callsIn = (summaries: readonly PartSummary[]): number =>
  sum(summaries.map((part) => sum([...part.commands.values()])));

/** Only a stream's last part says what its thread was doing at the end. */
function findUnfinished(summaries: readonly PartSummary[]): TraceIndex['unfinished'] {
  const streams = new Map<number, { command: number | undefined; thread: number }>();
  for (const { id, unfinished, thread } of summaries.filter(({ id }) => id.kind === 'calls').sort(inOrder)) {
    streams.set(id.stream, { command: unfinished, thread: thread ?? streams.get(id.stream)?.thread ?? id.stream });
  }
  return [...streams.values()].flatMap(({ command, thread }) => (command === undefined ? [] : { command, thread }));
}

/** Leaves out each stream's last part if it was never begun. Nothing was committed to it, so nothing is lost. */
function begunParts(summaries: readonly PartSummary[]): PartSummary[] {
  const followed = new Set(summaries.map(({ id }) => partName({ ...id, index: id.index - 1 })));
  return summaries.filter((part) => !part.unbegun || followed.has(partName(part.id)));
}

function totals(counts: readonly ReadonlyMap<number, number>[]): Record<string, number> {
  const total: Record<string, number> = {};
  for (const part of counts) for (const [key, calls] of part) total[key] = (total[key] ?? 0) + calls;
  return total;
}

export function indexOf(summaries: readonly PartSummary[]): TraceIndex {
  const withCalls = summaries.filter((part) => part.first >= 0).sort(inOrder);
  const frameEnds = withCalls.flatMap((part) => part.frameEnds).sort((a, b) => a.sequence - b.sequence);
  const bytes = { meta: 0, calls: 0, data: 0 };
  for (const part of summaries) bytes[part.id.kind] += part.size;
  return {
    parts: withCalls.map(({ id: { stream, index }, first, last, size, commands }) => ({
      stream,
      index,
      first,
      last,
      size,
      commands: [...commands.keys()],
    })),
    frames: frameEnds.map(({ frame }, ordinal) => (frame < 0 ? ordinal : frame)),
    frameEnds: frameEnds.map(({ sequence }) => sequence),
    callsByCommand: totals(withCalls.map((part) => part.commands)),
    callsByThread: totals(withCalls.map((part) => part.threads)),
    setupCalls: sum(withCalls.map((part) => part.setupCalls)),
    bytes,
    unfinished: findUnfinished(summaries),
  };
}

/** Indexes the calls that can be used. After a loss it reads again those parts that reach past it. */
export async function indexUsable(
  scanned: readonly PartSummary[],
  storage: Pick<Storage, 'read'>,
  { complete }: Properties,
  known: readonly Loss[] = [],
): Promise<TraceIndex> {
  // A writer that finished left no part unbegun, so there an empty one is damage.
  const summaries = complete === true ? scanned : begunParts(scanned);
  const losses = [...known, ...(await findLosses(summaries, storage))].sort((a, b) => a.from - b.from);
  if (losses.length === 0) return indexOf(summaries);
  // Any call after a lost one may depend on it, so the trace ends at the first loss in any stream.
  const end = losses[0].from;
  const causes = [...new Set(losses.map(({ cause }) => cause))].slice(0, LISTED_CAUSES);
  const usable: PartSummary[] = [];
  for (const part of summaries) {
    usable.push(part.last < end ? part : summarisePart(part.id, await storage.read(partName(part.id)), end));
  }
  return { ...indexOf(usable), loss: { end, calls: callsIn(summaries) - callsIn(usable), causes } };
}
