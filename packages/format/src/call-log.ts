import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';
import { asEncoded, type Call, ENDS_FRAME, EncodedCall, NO_BLOBS } from './call.js';
import type { CallRun } from './call-run.js';
import type { Data } from './data.js';
import { TAG } from './part.js';
import type { Command } from './schema.js';

/** A run's row: its first call's index, start, end, label, frame, thread and flags. */
const RUN = 7;
/** A call's row: its run, start, end and command id. */
const CALL = 4;

/**
 * A compact, growing list of calls. It copies their bytes and keeps no object for each, so it can hold millions.
 * Calls that were neighbours in a part form a run, which is copied in one piece and taken apart only if it is read.
 */
export class CallLog<C extends Call = Call> implements Iterable<C> {
  #length = 0;
  #bytes?: ByteWriter;
  /** For each run, of its first call. Its other calls follow in `#bytes` as whole records. */
  readonly #runs: number[] = [];
  readonly #commands: Command[] = [];
  #blobs?: Map<number, readonly Data[]>;
  /** The part that the last run lies in, and the stretch of it that has yet to be copied. */
  #part: Uint8Array | undefined;
  #from = 0;
  #to = 0;
  #calls?: Int32Array;
  #indexed = 0;

  get length(): number {
    return this.#length;
  }

  push(given: C): void {
    const call = asEncoded(given);
    // With no record between them, a call has the place of the one before, and no blobs.
    const follows = call.bytes === this.#part && call.recordStart === this.#to;
    if (follows && call.command.schema === this.#commands[this.#commands.length - 1].schema) this.#to = call.end;
    else this.#beginRun(call);
    this.#length++;
  }

  pushRun(run: CallRun): void {
    if (run.after.bytes === this.#part && run.after.end === this.#to) {
      this.#to = run.end;
      this.#length += run.count;
    } else for (const call of run.calls()) this.push(call as C);
  }

  /** Copies the last calls now. Until then, or until it is read, a log keeps the part of its last call in memory. */
  seal(): void {
    if (!this.#part) return;
    this.#bytes ??= new ByteWriter(Math.max(64, this.#to - this.#from));
    this.#bytes.append(this.#part, this.#from, this.#to);
    this.#part = undefined;
  }

  get(index: number): C {
    if (!(Number.isInteger(index) && index >= 0 && index < this.#length)) {
      throw new RangeError(`a log of ${this.#length} calls has no call ${index}`);
    }
    this.seal();
    const { bytes } = this.#bytes as ByteWriter;
    const runs = this.#runs;
    // Where each call is a run of its own, the runs' rows say all.
    const calls = this.#commands.length === this.#length ? undefined : this.#index(bytes);
    const run = calls ? calls[index * CALL] : index;
    const row = run * RUN;
    const step = index - runs[row];
    const first = this.#commands[run];
    const call: Call = new EncodedCall(
      calls && step ? (first.schema.commandsById[calls[index * CALL + 3]] as Command) : first,
      bytes,
      -1,
      calls ? calls[index * CALL + 1] : runs[row + 1],
      calls ? calls[index * CALL + 2] : runs[row + 2],
      this.#blobs?.get(index) ?? NO_BLOBS,
      runs[row + 3] + step,
      runs[row + 4],
      runs[row + 5],
      runs[row + 6],
    );
    return call as C;
  }

  *[Symbol.iterator](): Iterator<C> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  #beginRun(call: EncodedCall): void {
    this.seal();
    const start = this.#bytes?.size ?? 0;
    this.#runs.push(
      this.#length,
      start,
      start + call.end - call.start,
      call.label,
      call.frame,
      call.thread,
      call.flags,
    );
    this.#commands.push(call.command);
    if (call.blobs.length) {
      this.#blobs ??= new Map();
      this.#blobs.set(this.#length, call.blobs);
    }
    this.#part = call.bytes;
    this.#from = call.start;
    this.#to = call.end;
    if (call.recordStart < 0 || call.flags & ENDS_FRAME) this.seal();
  }

  /** Finds each call that has been pushed since the last time. */
  #index(bytes: Uint8Array): Int32Array {
    let calls = this.#calls ?? new Int32Array();
    if (this.#indexed === this.#length) return calls;
    if (calls.length < this.#length * CALL) {
      this.#calls = new Int32Array(Math.max(this.#length * CALL, calls.length * 2));
      this.#calls.set(calls);
      calls = this.#calls;
    }
    const runs = this.#runs;
    const from = new ByteReader(bytes);
    let run = this.#indexed ? calls[(this.#indexed - 1) * CALL] : -1;
    for (let at = this.#indexed * CALL; this.#indexed < this.#length; this.#indexed++, at += CALL) {
      if (runs[(run + 1) * RUN] === this.#indexed) {
        run++;
        calls[at + 1] = runs[run * RUN + 1];
        calls[at + 2] = runs[run * RUN + 2];
      } else {
        from.at = calls[at - CALL + 2];
        calls[at + 2] = from.varint() + from.at;
        calls[at + 3] = from.varint() - TAG.firstCall;
        calls[at + 1] = from.at;
      }
      calls[at] = run;
    }
    return calls;
  }
}
