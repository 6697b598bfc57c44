import { z } from 'zod';
import type { Properties } from './meta.js';
import { partName } from './part.js';
import { type PartSummary, summarisePart } from './part-summary.js';
import { parseJson } from './signature.js';
import type { Storage } from './storage.js';

export const INDEX_NAME = 'index.json';

const count = z.number().int().nonnegative();
// One check for the whole array: a long recording has millions of frames.
const counts = z.custom<number[]>((value) => Array.isArray(value) && value.every(Number.isSafeInteger));

const indexShape = z
  .object({
    parts: z.array(z.object({ stream: count, index: count, first: count, last: count })),
    frames: counts,
    frameEnds: counts,
    callsByCommand: z.record(z.string(), count),
    setupCalls: count,
    bytes: z.object({ meta: count, calls: count, data: count }),
    unfinished: z.array(z.object({ command: count, thread: count })),
    loss: z.object({ end: count, calls: count, causes: z.array(z.string()) }).optional(),
  })
  .refine(({ frames, frameEnds }) => frames.length === frameEnds.length, { path: ['frameEnds'] });

/** What a scan of all parts finds, kept in a bundle so that opening and seeking need no scan. */
export type TraceIndex = z.infer<typeof indexShape>;

export function parseIndex(bytes: Uint8Array): TraceIndex {
  return parseJson(bytes, indexShape, INDEX_NAME);
}

const inOrder = (a: PartSummary, b: PartSummary): number => a.id.stream - b.id.stream || a.id.index - b.id.index;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const callsIn = (summaries: readonly PartSummary[]): number => sum(summaries.map((part) => sum(part.counts)));

/** Any call after a lost one may depend on it, so the trace ends at the first loss in any stream. */
function findLoss(summaries: readonly PartSummary[]): { end: number; causes: string[] } {
  const sizes = new Map(summaries.map((part) => [partName(part.id), part.size]));
  const causes = new Set<string>();
  let end = Number.POSITIVE_INFINITY;
  const lose = (from: number, cause: string): void => {
    end = Math.min(end, from);
    causes.add(cause);
  };
  let stream = { number: -1, nextIndex: 0, nextSequence: 0 };
  for (const part of summaries.filter(({ id }) => id.kind === 'calls').sort(inOrder)) {
    if (part.id.stream !== stream.number) stream = { number: part.id.stream, nextIndex: 0, nextSequence: 0 };
    if (part.id.index !== stream.nextIndex) {
      lose(stream.nextSequence, `${partName({ ...part.id, index: stream.nextIndex })} is missing`);
    }
    stream.nextIndex = part.id.index + 1;
    stream.nextSequence = Math.max(stream.nextSequence, part.last + 1);
    if (part.damage) lose(stream.nextSequence, `${partName(part.id)}: ${part.damage}`);
    for (const [name, need] of part.needs) {
      if ((sizes.get(name) ?? 0) < need.size)
        lose(need.sequence, `${name} is ${sizes.has(name) ? 'damaged' : 'missing'}`);
    }
  }
  return { end, causes: [...causes] };
}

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

export function indexOf(summaries: readonly PartSummary[]): TraceIndex {
  const withCalls = summaries.filter((part) => part.first >= 0).sort(inOrder);
  const frameEnds = withCalls.flatMap((part) => part.frameEnds).sort((a, b) => a.sequence - b.sequence);
  const callsByCommand: Record<string, number> = {};
  for (const part of withCalls) {
    part.counts.forEach((calls, id) => {
      if (calls) callsByCommand[id] = (callsByCommand[id] ?? 0) + calls;
    });
  }
  const bytes = { meta: 0, calls: 0, data: 0 };
  for (const part of summaries) bytes[part.id.kind] += part.size;
  return {
    parts: withCalls.map(({ id, first, last }) => ({ stream: id.stream, index: id.index, first, last })),
    frames: frameEnds.map(({ frame }, ordinal) => (frame < 0 ? ordinal : frame)),
    frameEnds: frameEnds.map(({ sequence }) => sequence),
    callsByCommand,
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
): Promise<TraceIndex> {
  // A writer that finished left no part unbegun, so there an empty one is damage.
  const summaries = complete === true ? scanned : begunParts(scanned);
  const { end, causes } = findLoss(summaries);
  if (causes.length === 0) return indexOf(summaries);
  const usable: PartSummary[] = [];
  for (const part of summaries) {
    usable.push(part.last < end ? part : summarisePart(part.id, await storage.read(partName(part.id)), end));
  }
  return { ...indexOf(usable), loss: { end, calls: callsIn(summaries) - callsIn(usable), causes } };
}
