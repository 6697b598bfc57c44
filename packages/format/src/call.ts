import { encodeMembers, type Fields } from './codec.js';
import { Decoding, Encoding, ValueError } from './codec-state.js';
import type { Data } from './data.js';
import { quoteText } from './lossless-text.js';
import type { Command, Schema } from './schema.js';
import type { CommandSignature } from './signature.js';
import { locate } from './trace-error.js';

/** Where a call stands in its trace. */
export interface CallPlace {
  /** The number given at recording, which transforms keep. It is null for a call that a transform added. */
  readonly number: number | null;
  /** The frame in the original recording, counted from 0. */
  readonly frame: number;
  /** The recorded thread, counted from 0 in order of first call. */
  readonly thread: number;
  /** Part of the set-up before a trim's first frame, which counts as no frame. */
  readonly setup: boolean;
  readonly endsFrame: boolean;
}

/** What may be given for a `T`: missing members are zero, 64-bit values may be numbers, and bulk data plain bytes. */
export type Input<T> = T extends Data
  ? Data | Uint8Array
  : T extends bigint
    ? bigint | number
    : T extends Uint8Array | string | number | null
      ? T
      : T extends readonly (infer Element)[]
        ? readonly Input<Element>[]
        : { readonly [Key in keyof T]?: Input<T[Key]> };

/** One recorded call. It is immutable, and its arguments are decoded when first asked for. */
export interface Call<Name extends string = string, Args = Readonly<Fields>, Result = unknown> extends CallPlace {
  readonly name: Name;
  readonly args: Args;
  readonly result: Result;
  /** A transform made this call. */
  readonly added: boolean;
  readonly signature: CommandSignature;
  /** Where the types in `signature` are described. */
  readonly schema: Schema;
  /** The same call with the named arguments replaced. */
  with(args: Input<Args>): Call<Name, Args, Result>;
  /** The same call at another place. The copy owns its bytes, so keeping it does not keep its part in memory. */
  at(place?: Partial<CallPlace>): Call<Name, Args, Result>;
}

export const SETUP = 1;
export const ADDED = 2;
export const ENDS_FRAME = 4;
export const NO_BLOBS: readonly Data[] = [];

const flagsOf = (place: CallPlace): number =>
  (place.setup ? SETUP : 0) | (place.number === null ? ADDED : 0) | (place.endsFrame ? ENDS_FRAME : 0);

const decoding = new Decoding(new Uint8Array());

/** The one implementation of `Call`. Its arguments are `bytes[start, end)`. */
export class EncodedCall implements Call {
  #args: Fields | undefined;
  #result: unknown;

  /** @param recordStart Where the call's whole record starts in `bytes`, or -1 if only the arguments are there. */
  constructor(
    readonly command: Command,
    readonly bytes: Uint8Array,
    readonly recordStart: number,
    readonly start: number,
    readonly end: number,
    readonly blobs: readonly Data[],
    readonly label: number,
    readonly frame: number,
    readonly thread: number,
    readonly flags: number,
  ) {}

  get name(): string {
    return this.command.name;
  }
  get signature(): CommandSignature {
    return this.command.signature;
  }
  get schema(): Schema {
    return this.command.schema;
  }
  get number(): number | null {
    return this.flags & ADDED ? null : this.label;
  }
  get added(): boolean {
    return (this.flags & ADDED) !== 0;
  }
  get setup(): boolean {
    return (this.flags & SETUP) !== 0;
  }
  get endsFrame(): boolean {
    return (this.flags & ENDS_FRAME) !== 0;
  }
  get args(): Fields {
    return this.#args ?? this.#decode();
  }
  get result(): unknown {
    if (!this.#args) this.#decode();
    return this.#result;
  }

  with(args: Fields): Call {
    return encodeCall(this.command, { ...this.args, ...args }, this.result, this);
  }

  at(changes: Partial<CallPlace> = {}): Call {
    return placed(this.command, this.bytes.slice(this.start, this.end), this.blobs, placeOf(changes, this));
  }

  /** Names this call in an error that was met in its bytes. */
  located(error: unknown): unknown {
    return locate(error, `call ${this.number ?? 'added'} (${this.name}) in frame ${this.frame}`);
  }

  #decode(): Fields {
    const from = decoding.begin(this.bytes, this.start, this.end, this.blobs);
    try {
      const { decoder, result } = this.command.codecs;
      const args = decoder.decode(from);
      this.#result = result?.decode(from);
      from.finish();
      this.#args = args;
      return args;
    } catch (error) {
      throw this.located(error);
    }
  }
}

/** An added call that was made without its whole place. `applyTransforms` takes the rest from the calls around it. */
export class UnplacedCall extends EncodedCall {
  constructor(
    { command, bytes, end, blobs, frame, thread, flags }: EncodedCall,
    readonly given: Partial<CallPlace>,
  ) {
    super(command, bytes, -1, 0, end, blobs, 0, frame, thread, flags);
  }

  override with(args: Fields): Call {
    return new UnplacedCall(asEncoded(super.with(args)), this.given);
  }
}

function counted(what: string, value: number): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new TypeError(
    `a call's ${what} must be an integer from 0 up, not ${typeof value === 'number' ? value : `a ${typeof value}`}`,
  );
}

function placeOf(given: Partial<CallPlace>, otherwise: CallPlace): CallPlace {
  const number = given.number === undefined ? otherwise.number : given.number;
  return {
    number: number === null ? null : counted('number', number),
    frame: counted('frame', given.frame ?? otherwise.frame),
    thread: counted('thread', given.thread ?? otherwise.thread),
    setup: given.setup ?? otherwise.setup,
    endsFrame: given.endsFrame ?? otherwise.endsFrame,
  };
}

function placed(command: Command, bytes: Uint8Array, blobs: readonly Data[], place: CallPlace): EncodedCall {
  const { number, frame, thread } = place;
  return new EncodedCall(command, bytes, -1, 0, bytes.length, blobs, number ?? 0, frame, thread, flagsOf(place));
}

function encodeCall(command: Command, args: unknown, result: unknown, place: CallPlace): EncodedCall {
  const to = new Encoding();
  let subject = command.name;
  try {
    encodeMembers(to, command.codecs.params, args);
    subject = `${command.name}'s result`;
    to.depth = 1;
    command.codecs.result?.encode(to, result);
  } catch (error) {
    throw error instanceof ValueError ? new TypeError(`${subject}${error.path} ${error.message}`) : error;
  }
  const described = command.withChained([...to.chained]);
  return placed(described, to.written(), to.blobs.length ? to.blobs : NO_BLOBS, place);
}

const ADDED_PLACE: CallPlace = { number: null, frame: 0, thread: 0, setup: false, endsFrame: false };

/**
 * Makes a call to one of `schema`'s commands. Unless `options` gives a number, it is flagged as added.
 * Bulk data is not copied, so leave its bytes unchanged while the call is in use.
 */
export function createCall(
  schema: Schema,
  name: string,
  args: Readonly<Fields>,
  options: Partial<CallPlace> & { result?: unknown } = {},
): Call {
  const command = schema.command(name);
  if (!command) throw new TypeError(`there is no command named ${quoteText(name)}`);
  const call = encodeCall(command, args, options.result, placeOf(options, ADDED_PLACE));
  if (!call.added || options.setup !== undefined) return call;
  return new UnplacedCall(call, { frame: options.frame, thread: options.thread });
}

export function asEncoded(call: Call): EncodedCall {
  if (call instanceof EncodedCall) return call;
  throw new TypeError('expected a call: change one with call.with({ … }), since a spread copy is only an object');
}
