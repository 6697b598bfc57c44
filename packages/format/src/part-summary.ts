import { ENDS_FRAME, SETUP } from './call.js';
import { CallCursor, SHORT_TAGS } from './call-cursor.js';
import { LIMITS } from './limits.js';
import { isUnbegun, NewerFormatError, type PartId, partName, readHeader, TAG } from './part.js';
import type { Storage } from './storage.js';
import { TraceError } from './trace-error.js';
import { unpackPart } from './unpack-part.js';

/** What a scan learns from one part. */
export interface PartSummary {
  readonly id: PartId;
  /** Bytes that can be read. */
  size: number;
  /** Sequence numbers of the first and last call; -1 without calls. */
  first: number;
  last: number;
  /** Counts of calls, by command id and by thread. */
  readonly commands: Map<number, number>;
  readonly threads: Map<number, number>;
  setupCalls: number;
  /** `frame` is -1 in a recording. */
  readonly frameEnds: { sequence: number; frame: number }[];
  /** For each data part that is used: the bytes needed of it, and the first call that needs any. */
  readonly needs: Map<string, { size: number; sequence: number }>;
  /** The thread last named in the part. */
  thread?: number;
  /** The id of the command that the header names as entered. */
  unfinished?: number;
  damage?: string;
  /** The damage is only that the header was never written. */
  readonly unbegun: boolean;
}

export const inOrder = (a: PartSummary, b: PartSummary): number => a.id.stream - b.id.stream || a.id.index - b.id.index;

/** Applies what the records before a call say of it. */
function noteMarks(summary: PartSummary, { flags, sequence, frame, uses }: CallCursor): void {
  if (flags & SETUP) summary.setupCalls++;
  else if (flags & ENDS_FRAME) summary.frameEnds.push({ sequence, frame });
  for (const { stream, index, offset, size } of uses ?? []) {
    const name = partName({ kind: 'data', stream, index });
    const need = summary.needs.get(name) ?? { size: 0, sequence };
    need.size = Math.max(need.size, offset + size);
    summary.needs.set(name, need);
  }
}

function scanCalls(summary: PartSummary, part: Uint8Array, end: number): void {
  const cursor = new CallCursor(part);
  const add = (to: Map<number, number>, key: number, calls: number) => calls && to.set(key, (to.get(key) ?? 0) + calls);
  const byTag = new Uint32Array(SHORT_TAGS);
  let thread = 0;
  let threadCalls = 0;
  try {
    while (cursor.nextCall() && cursor.sequence < end) {
      const command = cursor.tag - TAG.firstCall;
      if (cursor.tag < SHORT_TAGS) byTag[cursor.tag]++;
      else if (command <= LIMITS.commandId) add(summary.commands, command, 1);
      else throw new TraceError(`the record at byte ${cursor.recordStart} is damaged`);
      if (cursor.thread !== thread) {
        add(summary.threads, thread, threadCalls);
        thread = cursor.thread;
        threadCalls = 0;
      }
      if (summary.first < 0) summary.first = cursor.sequence;
      if (cursor.flags || cursor.uses) noteMarks(summary, cursor);
      threadCalls +=
        1 + (cursor.flags ? 0 : cursor.skipPlainCalls(byTag, Math.min(part.length, end - cursor.sequence - 1)));
      summary.last = cursor.sequence;
    }
  } finally {
    add(summary.threads, thread, threadCalls);
    for (let tag = 0; tag < SHORT_TAGS; tag++) if (byTag[tag]) add(summary.commands, tag - TAG.firstCall, byTag[tag]);
  }
  if (cursor.placed) summary.thread = cursor.thread;
  summary.unfinished = cursor.header.unfinished;
}

/** Scans the calls before sequence number `end`. Damage ends the scan and is reported in the summary, not thrown. */
export function summarisePart(id: PartId, part: Uint8Array, end = Number.POSITIVE_INFINITY): PartSummary {
  const summary: PartSummary = {
    id,
    size: 0,
    first: -1,
    last: -1,
    commands: new Map(),
    threads: new Map(),
    setupCalls: 0,
    frameEnds: [],
    needs: new Map(),
    unbegun: isUnbegun(part),
  };
  try {
    const plain = id.kind === 'calls' ? unpackPart(part) : part;
    summary.size = Math.min(readHeader(plain).used, plain.length);
    if (id.kind === 'calls') scanCalls(summary, plain, end);
  } catch (error) {
    if (!(error instanceof TraceError) || error instanceof NewerFormatError) throw error;
    summary.damage = error.message;
  }
  return summary;
}

/** Summarises a stored part. Of a data part only the header is read, where the storage allows that. */
export async function summariseStored(id: PartId, storage: Storage): Promise<PartSummary> {
  const start = id.kind === 'data' && (await storage.peek?.(partName(id)));
  if (!start) return summarisePart(id, await storage.read(partName(id)));
  const summary = summarisePart(id, start.header);
  return summary.damage ? summary : { ...summary, size: Math.min(readHeader(start.header).used, start.size) };
}
