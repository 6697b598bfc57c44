import { ENDS_FRAME, SETUP } from './call.js';
import { CallCursor } from './call-cursor.js';
import { LIMITS } from './limits.js';
import { isUnbegun, NewerFormatError, type PartId, partName, readHeader, TAG } from './part.js';
import { TraceError } from './trace-error.js';

/** What a scan learns from one part. */
export interface PartSummary {
  readonly id: PartId;
  /** Bytes that can be read. */
  size: number;
  /** Sequence numbers of the first and last call; -1 without calls. */
  first: number;
  last: number;
  /** By command id. */
  readonly counts: number[];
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

function scanCalls(summary: PartSummary, part: Uint8Array, end: number): void {
  const cursor = new CallCursor(part);
  const { counts } = summary;
  while (cursor.nextCall() && cursor.sequence < end) {
    const { sequence } = cursor;
    const command = cursor.tag - TAG.firstCall;
    if (command > LIMITS.commandId) throw new TraceError(`the record at byte ${cursor.recordStart} is damaged`);
    while (counts.length <= command) counts.push(0);
    counts[command]++;
    if (summary.first < 0) summary.first = sequence;
    summary.last = sequence;
    if (cursor.flags & SETUP) summary.setupCalls++;
    else if (cursor.flags & ENDS_FRAME) summary.frameEnds.push({ sequence, frame: cursor.frame });
    if (!cursor.uses) continue;
    for (const { stream, index, offset, size } of cursor.uses) {
      const name = partName({ kind: 'data', stream, index });
      const need = summary.needs.get(name) ?? { size: 0, sequence };
      need.size = Math.max(need.size, offset + size);
      summary.needs.set(name, need);
    }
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
    counts: [],
    setupCalls: 0,
    frameEnds: [],
    needs: new Map(),
    unbegun: isUnbegun(part),
  };
  try {
    summary.size = Math.min(readHeader(part).used, part.length);
    if (id.kind === 'calls') scanCalls(summary, part, end);
  } catch (error) {
    if (!(error instanceof TraceError) || error instanceof NewerFormatError) throw error;
    summary.damage = error.message;
  }
  return summary;
}
