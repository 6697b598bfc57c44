import type { BlobStore } from './blob-store.js';
import { type Call, ENDS_FRAME, EncodedCall, NO_BLOBS } from './call.js';
import { CallCursor } from './call-cursor.js';
import { BATCH_SIZE } from './call-stream.js';
import { partName, TAG } from './part.js';
import type { Schema } from './schema.js';
import { locate, TraceError } from './trace-error.js';
import type { TraceIndex } from './trace-index.js';

export interface CallSource {
  readonly label: string;
  readonly schema: Schema;
  readonly index: TraceIndex;
  readonly blobs: BlobStore;
  readPart(name: string): Promise<Uint8Array>;
}

/** Sequence numbers `[start, end)`, and the frame in which `start` lies. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly frame: number;
}

/** One stream's parts, loaded as their calls come due. */
class Lane {
  /** The sequence number of the next call. */
  next: number;
  cursor: CallCursor | undefined;
  name = '';
  #position = 0;
  #ahead: Promise<Uint8Array> | undefined;

  constructor(
    private readonly parts: TraceIndex['parts'],
    private readonly source: CallSource,
  ) {
    this.next = parts[0].first;
  }

  async load(): Promise<CallCursor> {
    const read = (position: number): Promise<Uint8Array> =>
      this.source.readPart(partName({ kind: 'calls', ...this.parts[position] }));
    const bytes = await (this.#ahead ?? read(this.#position));
    this.name = partName({ kind: 'calls', ...this.parts[this.#position++] });
    // The next part inflates on another thread while this one is walked. Its error is met when it comes due.
    this.#ahead = this.#position < this.parts.length ? read(this.#position) : undefined;
    this.#ahead?.catch(() => {});
    return this.guard(() => {
      this.cursor = new CallCursor(bytes);
      if (!this.cursor.nextCall()) throw new TraceError('it holds no call, though the index says so');
      this.next = this.cursor.sequence;
      return this.cursor;
    });
  }

  advance(cursor: CallCursor): void {
    if (cursor.sequence < this.parts[this.#position - 1].last && cursor.nextCall()) {
      this.next = cursor.sequence;
    } else {
      this.cursor = undefined;
      this.next = this.parts[this.#position]?.first ?? Number.POSITIVE_INFINITY;
    }
  }

  guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw locate(error, `${this.source.label}: ${this.name}`);
    }
  }
}

function lanesFor(source: CallSource, span: Span): Lane[] {
  const streams = new Map<number, TraceIndex['parts']>();
  for (const part of source.index.parts) {
    if (part.last < span.start || part.first >= span.end) continue;
    if (!streams.get(part.stream)?.push(part)) streams.set(part.stream, [part]);
  }
  return [...streams.values()].map((parts) => new Lane(parts, source));
}

/** Yields the calls of all streams in their total order. */
export async function* mergeStreams(source: CallSource, span: Span): AsyncGenerator<Call[]> {
  const lanes = lanesFor(source, span);
  const commands = source.schema.commandsById;
  let batch: Call[] = [];
  let frame = span.frame;

  const takeRun = (lane: Lane, cursor: CallCursor, limit: number): void => {
    do {
      if (cursor.sequence >= span.start) {
        const command = commands[cursor.tag - TAG.firstCall];
        if (!command) throw new TraceError(`the call at byte ${cursor.recordStart} has no signature`);
        const blobs = cursor.uses?.map((address) => source.blobs.data(address)) ?? NO_BLOBS;
        const { bytes, recordStart, at, end, label, thread, flags } = cursor;
        if (cursor.frame >= 0) frame = cursor.frame;
        batch.push(new EncodedCall(command, bytes, recordStart, at, end, blobs, label, frame, thread, flags));
        if (flags & ENDS_FRAME) frame++;
      }
      lane.advance(cursor);
    } while (lane.cursor && lane.next < limit && batch.length < BATCH_SIZE);
  };

  for (;;) {
    lanes.sort((a, b) => (a.next < b.next ? -1 : 1));
    const [lane, second] = lanes;
    if (!lane || lane.next >= span.end) break;
    try {
      const cursor = lane.cursor ?? (await lane.load());
      lane.guard(() => takeRun(lane, cursor, Math.min(span.end, second?.next ?? span.end)));
    } catch (error) {
      // The calls before the damage are sound, and are what its reader most wants to see.
      if (batch.length) yield batch;
      throw error;
    }
    if (batch.length < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length) yield batch;
}
