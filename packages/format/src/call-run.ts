import { ByteReader } from './byte-reader.js';
import { type Call, EncodedCall, NO_BLOBS } from './call.js';
import type { CallStream } from './call-stream.js';
import { TAG } from './part.js';
import type { Command } from './schema.js';
import type { CommandSignature } from './signature.js';

/**
 * The call records that carry on from a call: in its part, thread and frame, with no bulk data, and to commands that
 * have been met already. They can be copied as they are, with no object made for each.
 */
export class CallRun {
  readonly endsFrame = false;

  /** Its records are `after.bytes[after.end, end)`. */
  constructor(
    readonly after: EncodedCall,
    readonly end: number,
    readonly count: number,
  ) {}

  get frame(): number {
    return this.after.frame;
  }

  get setup(): boolean {
    return this.after.setup;
  }

  calls(): Call[] {
    const { bytes, schema, label, frame, thread, flags } = this.after;
    const from = new ByteReader(bytes, this.after.end, this.end);
    const calls: Call[] = [];
    while (from.at < this.end) {
      const start = from.at;
      const end = from.varint() + from.at;
      const command = schema.commandsById[from.varint() - TAG.firstCall] as Command;
      const number = label + calls.length + 1;
      calls.push(new EncodedCall(command, bytes, start, from.at, end, NO_BLOBS, number, frame, thread, flags));
      from.at = end;
    }
    return calls;
  }
}

export interface RunOptions {
  /** Narrows runs to calls whose command it accepts, and whose first argument is that of the call before the run. */
  joins?(signature: CommandSignature): boolean;
  /** The reader is done with a batch's bytes when it asks for the next, so their memory may be used again. */
  readonly borrows?: boolean;
}

type Runs = (options: RunOptions) => AsyncIterable<readonly (Call | CallRun)[]>;

const offered = new WeakMap<CallStream, Runs>();

/** Says that `runs` gives the same calls as `stream`. */
export function offerRuns(stream: CallStream, runs: Runs): CallStream {
  offered.set(stream, runs);
  return stream;
}

/** A stream's batches, with runs in place of most calls if it comes straight from a trace. No batch starts with one. */
export function runsOf(stream: CallStream, options: RunOptions): ReturnType<Runs> {
  return offered.get(stream)?.(options) ?? stream.batches();
}
