import { type Call, ENDS_FRAME, EncodedCall, NO_BLOBS } from '../call.js';
import { type BlobAddress, CallCursor } from '../call-cursor.js';
import { BATCH_SIZE } from '../call-stream.js';
import { type Data, LoadedData } from '../data.js';
import { anyObject, parseJson } from '../json-shape.js';
import type { Properties } from '../meta.js';
import { HEADER_SIZE, TAG } from '../part.js';
import { RecordCursor } from '../record-cursor.js';
import { Schema } from '../schema.js';
import { parseSignature, type Signature } from '../signature.js';
import { TraceError } from '../trace-error.js';
import type { Slice } from './arriving-parts.js';

/** Several times the signatures of all APIs together. */
const MOST_META_BYTES = 16 * 2 ** 20;

/** One stream's calls that have arrived and not been taken. */
class Lane {
  readonly slices: Slice[] = [];
  /** It stands at the next call, if `ready`. */
  cursor: CallCursor | undefined;
  ready = false;

  advance(): void {
    this.ready = this.ready && this.cursor?.nextCall() === true;
    while (!this.ready && this.slices.length) {
      const { sequence = 0, thread = 0 } = this.cursor ?? {};
      // A slice may start in the middle of a part, where no position record stands.
      this.cursor = new CallCursor(this.slices.splice(0, 1)[0].part);
      this.cursor.sequence = sequence - 1;
      this.cursor.thread = thread;
      this.ready = this.cursor.nextCall();
    }
  }
}

/**
 * Merges the streams of a running recorder into calls, and keeps nothing of a call once it has been taken. So each blob
 * must be used just once, by its own stream.
 */
export class ArrivingCalls {
  properties: Properties = {};
  /** The frame of the next call. */
  frame = 0;
  readonly #signatures: Signature[] = [];
  #schema = new Schema([]);
  #metaBytes = 0;
  readonly #lanes = new Map<number, Lane>();
  readonly #data = new Map<number, Slice[]>();

  /** Bytes that wait for an earlier call, or for the call that uses them. */
  get held(): number {
    const waiting = [...this.#data.values(), ...[...this.#lanes.values()].map((lane) => lane.slices)].flat();
    return waiting.reduce((total, { part }) => total + part.length, 0);
  }

  add(slices: readonly Slice[]): void {
    for (const slice of slices) {
      const { kind, stream } = slice.id;
      if (kind === 'meta') {
        this.#describe(slice.part);
      } else if (kind === 'data') {
        if (!this.#data.get(stream)?.push(slice)) this.#data.set(stream, [slice]);
      } else {
        const lane = this.#lanes.get(stream) ?? new Lane();
        this.#lanes.set(stream, lane);
        lane.slices.push(slice);
        if (!lane.ready) lane.advance();
      }
    }
  }

  /** The calls whose sequence is below `end`, in order. No batch reaches across the end of a frame. */
  *take(end: number): Generator<Call[]> {
    let batch: Call[] = [];
    for (;;) {
      const [lane, second] = [...this.#lanes.values()]
        .filter(({ ready }) => ready)
        .sort((a, b) => nextOf(a) - nextOf(b));
      if (!lane?.cursor || nextOf(lane) >= end) break;
      const limit = Math.min(end, nextOf(second));
      do {
        const call = this.#callAt(lane.cursor);
        lane.advance();
        if (call.endsFrame) this.frame++;
        if (batch.push(call) < BATCH_SIZE && !call.endsFrame) continue;
        yield batch;
        batch = [];
      } while (lane.ready && lane.cursor.sequence < limit);
    }
    if (batch.length) yield batch;
  }

  #callAt({ tag, bytes, recordStart, at, end, sequence, thread, flags, uses }: CallCursor): Call {
    const command = this.#schema.commandsById[tag - TAG.firstCall];
    if (!command) throw new TraceError(`call ${sequence} has no signature`);
    const blobs = uses?.map((address) => this.#takeBlob(address)) ?? NO_BLOBS;
    return new EncodedCall(
      command,
      bytes,
      recordStart,
      at,
      end,
      blobs,
      sequence,
      this.frame,
      thread,
      flags & ENDS_FRAME,
    );
  }

  #takeBlob({ stream, index, offset, size }: BlobAddress): Data {
    const slices = this.#data.get(stream) ?? [];
    for (; slices.length && slices[0].id.index <= index; slices.shift()) {
      const { id, part } = slices[0];
      const start = offset - slices[0].offset + HEADER_SIZE;
      if (id.index !== index || start < HEADER_SIZE || start + size > part.length) continue;
      if (start + size === part.length) slices.shift();
      // A small blob that lives long must not keep its neighbours in memory.
      return new LoadedData(
        size > part.length / 2 ? part.subarray(start, start + size) : part.slice(start, start + size),
      );
    }
    throw new TraceError('a call uses data that has not arrived');
  }

  #describe(part: Uint8Array): void {
    this.#metaBytes += part.length;
    if (this.#metaBytes > MOST_META_BYTES) throw new TraceError('its signatures are over the limit of 16 MiB');
    const known = this.#signatures.length;
    for (const cursor = new RecordCursor(part); cursor.nextRecord(); ) {
      const payload = cursor.take(cursor.end - cursor.at);
      if (cursor.tag === TAG.signature) this.#signatures.push(parseSignature(payload));
      if (cursor.tag !== TAG.properties) continue;
      this.properties = { ...this.properties, ...parseJson<Properties>(payload, anyObject, 'a property') };
    }
    if (this.#signatures.length > known) this.#schema = new Schema([...this.#signatures]);
  }
}

const nextOf = (lane: Lane | undefined): number => lane?.cursor?.sequence ?? Number.POSITIVE_INFINITY;
