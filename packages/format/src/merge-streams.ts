import type { BlobStore } from './blob-store.js';
import { type Call, EncodedCall, NO_BLOBS } from './call.js';
import { type BlobAddress, type CallCursor, SHORT_TAGS } from './call-cursor.js';
import { CallRun, type RunOptions } from './call-run.js';
import { BATCH_SIZE } from './call-stream.js';
import type { Data } from './data.js';
import { firstAtLeast } from './first-at-least.js';
import { Lane, type PartSource } from './lane.js';
import { TAG } from './part.js';
import type { Schema } from './schema.js';
import { TraceError } from './trace-error.js';
import type { IndexedPart, TraceIndex } from './trace-index.js';

export interface CallSource extends PartSource {
  readonly schema: Schema;
  readonly index: TraceIndex;
  readonly blobs: BlobStore;
}

/** Sequence numbers `[start, end)`. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** Only calls to the commands with these ids. */
  readonly commands?: ReadonlySet<number>;
}

/** The parts that hold calls of `span`. */
export function partsOf({ parts }: TraceIndex, { start, end, commands }: Span): IndexedPart[] {
  return parts.filter(
    (part) => part.last >= start && part.first < end && (!commands || part.commands.some((id) => commands.has(id))),
  );
}

function lanesFor(source: CallSource, span: Span, reuses: boolean): Lane[] {
  const streams = new Map<number, IndexedPart[]>();
  for (const part of partsOf(source.index, span)) {
    if (!streams.get(part.stream)?.push(part)) streams.set(part.stream, [part]);
  }
  return [...streams.values()].map((parts) => new Lane(parts, source, reuses));
}

/** Bounds the bytes in a batch of runs. */
const LONGEST_RUN = 4096;

/** Yields the calls of all streams in their total order. */
export function mergeStreams(source: CallSource, span: Span): AsyncGenerator<Call[]>;
export function mergeStreams(source: CallSource, span: Span, runs: RunOptions): AsyncGenerator<(Call | CallRun)[]>;
export async function* mergeStreams(
  source: CallSource,
  span: Span,
  runs?: RunOptions,
): AsyncGenerator<(Call | CallRun)[]> {
  const { joins, borrows = false } = runs ?? {};
  const lanes = lanesFor(source, span, borrows);
  const { frameEnds } = source.index;
  // Null stands for a command that is not wanted.
  const commands = source.schema.commandsById.map((command, id) => (span.commands?.has(id) === false ? null : command));
  const toData = (address: BlobAddress): Data => source.blobs.data(address);
  // A writer gives one id to each name, so it could not copy calls to a command that has two.
  const oneIdEach = source.schema.commandsById.every(
    (command) => !command || source.schema.command(command.name) === command,
  );
  const met = runs && oneIdEach ? new Uint32Array(SHORT_TAGS) : undefined;
  // The tags of calls that have been passed over, as coming before the span or being to other commands.
  const [early, unwanted] = [new Uint32Array(SHORT_TAGS), new Uint32Array(SHORT_TAGS)];
  let batch: (Call | CallRun)[] = [];
  let room = BATCH_SIZE;
  let framesEnded = firstAtLeast(frameEnds, span.start);

  const takeRun = (lane: Lane, cursor: CallCursor, limit: number): void => {
    const { start } = span;
    const { last } = lane;
    const taken = batch;
    do {
      const { sequence } = cursor;
      const command = commands[cursor.tag - TAG.firstCall];
      const most = Math.min(last - sequence, limit - sequence - 1);
      if (sequence < start) {
        early[cursor.tag] = 1;
        cursor.skipPlainCalls(early, Math.min(most, start - sequence - 1));
      } else if (command === null) {
        unwanted[cursor.tag] = 1;
        cursor.skipPlainCalls(unwanted, most);
      } else {
        if (!command) throw new TraceError(`the call at byte ${cursor.recordStart} has no signature`);
        while (framesEnded < frameEnds.length && frameEnds[framesEnded] < sequence) framesEnded++;
        const { bytes, recordStart, at, end, label, thread, flags, uses } = cursor;
        const frame = cursor.frame < 0 ? framesEnded : cursor.frame;
        const blobs = uses ? uses.map(toData) : NO_BLOBS;
        const call = new EncodedCall(command, bytes, recordStart, at, end, blobs, label, frame, thread, flags);
        taken.push(call);
        room--;
        if (met && (!joins || met[cursor.tag] || (command.startsWithHandle && joins(command.signature)))) {
          met[cursor.tag] = 1;
          const count = cursor.skipPlainCalls(met, Math.min(most, LONGEST_RUN), joins ? cursor.firstNumberSize() : 0);
          if (count) taken.push(new CallRun(call, cursor.end, count));
          room -= count >> 4;
        }
      }
      if (cursor.sequence >= last || !cursor.nextCall()) {
        lane.endPart();
        return;
      }
    } while (cursor.sequence < limit && room > 0);
    lane.next = cursor.sequence;
  };

  for (;;) {
    lanes.sort((a, b) => (a.next < b.next ? -1 : 1));
    const [lane, second] = lanes;
    if (!lane || lane.next >= span.end) break;
    if (room <= 0 || (borrows && !lane.cursor && batch.length)) {
      yield batch;
      [batch, room] = [[], BATCH_SIZE];
    }
    try {
      const cursor = lane.cursor ?? (await lane.load());
      lane.guard(() => takeRun(lane, cursor, Math.min(span.end, second?.next ?? span.end)));
    } catch (error) {
      // The calls before the damage are sound, and are what its reader most wants to see.
      if (batch.length) yield batch;
      throw error;
    }
  }
  if (batch.length) yield batch;
}
