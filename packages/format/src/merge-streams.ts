import type { BlobStore } from './blob-store.js';
import { type Call, EncodedCall, NO_BLOBS } from './call.js';
import { type BlobAddress, CallCursor, SHORT_TAGS } from './call-cursor.js';
import { CallRun, type Joins } from './call-run.js';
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
  /** Gives the part unpacked. `keep` says that it may soon be wanted again. */
  readCalls(name: string, keep: boolean): Promise<Uint8Array>;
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
      this.source.readCalls(partName({ kind: 'calls', ...this.parts[position] }), this.parts.length <= 3);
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

/** Bounds the bytes in a batch of runs. */
const LONGEST_RUN = 4096;

/** Yields the calls of all streams in their total order. */
export function mergeStreams(source: CallSource, span: Span): AsyncGenerator<Call[]>;
export function mergeStreams(
  source: CallSource,
  span: Span,
  inRuns: true,
  joins?: Joins,
): AsyncGenerator<(Call | CallRun)[]>;
export async function* mergeStreams(
  source: CallSource,
  span: Span,
  inRuns = false,
  joins?: Joins,
): AsyncGenerator<(Call | CallRun)[]> {
  const lanes = lanesFor(source, span);
  const { frameEnds } = source.index;
  // Null stands for a command that is not wanted.
  const commands = source.schema.commandsById.map((command, id) => (span.commands?.has(id) === false ? null : command));
  const toData = (address: BlobAddress): Data => source.blobs.data(address);
  // A writer gives one id to each name, so it could not copy calls to a command that has two.
  const oneIdEach = source.schema.commandsById.every(
    (command) => !command || source.schema.command(command.name) === command,
  );
  const met = inRuns && oneIdEach ? new Uint32Array(SHORT_TAGS) : undefined;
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
      if (command !== null && sequence >= start) {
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
          const most = Math.min(LONGEST_RUN, last - sequence, limit - sequence - 1);
          const count = cursor.skipPlainCalls(met, most, joins ? cursor.firstNumberSize() : 0);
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
    try {
      const cursor = lane.cursor ?? (await lane.load());
      lane.guard(() => takeRun(lane, cursor, Math.min(span.end, second?.next ?? span.end)));
    } catch (error) {
      // The calls before the damage are sound, and are what its reader most wants to see.
      if (batch.length) yield batch;
      throw error;
    }
    if (room > 0) continue;
    yield batch;
    [batch, room] = [[], BATCH_SIZE];
  }
  if (batch.length) yield batch;
}
