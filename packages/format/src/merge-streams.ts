import type { BlobStore } from './blob-store.js';
import { type Call, EncodedCall, NO_BLOBS } from './call.js';
import { type BlobAddress, CallCursor } from './call-cursor.js';
import { BATCH_SIZE } from './call-stream.js';
import type { Data } from './data.js';
import { firstAtLeast } from './first-at-least.js';
import { partName, TAG } from './part.js';
import type { Schema } from './schema.js';
import { locate, TraceError } from './trace-error.js';
import type { IndexedPart, TraceIndex } from './trace-index.js';

export interface CallSource {
  readonly label: string;
  readonly schema: Schema;
  readonly index: TraceIndex;
  readonly blobs: BlobStore;
  /** Gives the part unpacked. */
  readCalls(name: string): Promise<Uint8Array>;
}

/** Sequence numbers `[start, end)`. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** Only calls to the commands with these ids. */
  readonly commands?: ReadonlySet<number>;
}

/** One stream's parts, loaded as their calls come due. */
class Lane {
  /** The sequence number of the next call. */
  next: number;
  cursor: CallCursor | undefined;
  name = '';
  /** The sequence number of the loaded part's last usable call. */
  last = -1;
  #position = 0;
  #ahead: Promise<Uint8Array> | undefined;

  constructor(
    private readonly parts: readonly IndexedPart[],
    private readonly source: CallSource,
  ) {
    this.next = parts[0].first;
  }

  async load(): Promise<CallCursor> {
    const read = (position: number): Promise<Uint8Array> =>
      this.source.readCalls(partName({ kind: 'calls', ...this.parts[position] }));
    const bytes = await (this.#ahead ?? read(this.#position));
    this.last = this.parts[this.#position].last;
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

  endPart(): void {
    this.cursor = undefined;
    this.next = this.parts[this.#position]?.first ?? Number.POSITIVE_INFINITY;
  }

  guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw locate(error, `${this.source.label}: ${this.name}`);
    }
  }
}

/** The parts that hold calls of `span`. */
export function partsOf({ parts }: TraceIndex, { start, end, commands }: Span): IndexedPart[] {
  return parts.filter(
    (part) => part.last >= start && part.first < end && (!commands || part.commands.some((id) => commands.has(id))),
  );
}

function lanesFor(source: CallSource, span: Span): Lane[] {
  const streams = new Map<number, IndexedPart[]>();
  for (const part of partsOf(source.index, span)) {
    if (!streams.get(part.stream)?.push(part)) streams.set(part.stream, [part]);
  }
  return [...streams.values()].map((parts) => new Lane(parts, source));
}

/** Yields the calls of all streams in their total order. */
export async function* mergeStreams(source: CallSource, span: Span): AsyncGenerator<Call[]> {
  const lanes = lanesFor(source, span);
  const { frameEnds } = source.index;
  // Null stands for a command that is not wanted.
  const commands = source.schema.commandsById.map((command, id) => (span.commands?.has(id) === false ? null : command));
  const toData = (address: BlobAddress): Data => source.blobs.data(address);
  let batch: Call[] = [];
  let framesEnded = firstAtLeast(frameEnds, span.start);

  const takeRun = (lane: Lane, cursor: CallCursor, limit: number): void => {
    const { start } = span;
    const { last } = lane;
    const taken = batch;
    do {
      const { sequence } = cursor;
      const command = commands[cursor.tag - TAG.firstCall];
      if (command !== null && sequence >= start) {
        if (!command) throw new TraceError(`the call at byte ${cursor.recordStart} has no signature`);
        while (framesEnded < frameEnds.length && frameEnds[framesEnded] < sequence) framesEnded++;
        const { bytes, recordStart, at, end, label, thread, flags, uses } = cursor;
        const frame = cursor.frame < 0 ? framesEnded : cursor.frame;
        const blobs = uses ? uses.map(toData) : NO_BLOBS;
        taken.push(new EncodedCall(command, bytes, recordStart, at, end, blobs, label, frame, thread, flags));
      }
      if (sequence >= last || !cursor.nextCall()) {
        lane.endPart();
        return;
      }
    } while (cursor.sequence < limit && taken.length < BATCH_SIZE);
    lane.next = cursor.sequence;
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
