import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';
import type { Data } from './data.js';
import { LIMITS } from './limits.js';
import { quoteText } from './lossless-text.js';
import type { StructSignature } from './signature.js';
import { TraceError } from './trace-error.js';

/** Where decoding of one call has got to. */
export class Decoding extends ByteReader {
  blobs: readonly Data[] = [];
  nextBlob = 0;
  depth = 0;
  valuesLeft = 0;
  /** Collects each piece of bulk data that is met, if set. */
  data: Data[] | undefined;

  begin(bytes: Uint8Array, start: number, end: number, blobs: readonly Data[]): this {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.blobs = blobs;
    this.nextBlob = this.depth = 0;
    this.valuesLeft = LIMITS.freeValues + LIMITS.valuesPerByte * (end - start);
    return this;
  }

  finish(): void {
    if (this.at < this.end) throw new TraceError(`it is longer than its signature says, from byte ${this.at}`);
  }

  /** Begins a structure. Lower `depth` at its end. */
  enter(members: number): void {
    if (++this.depth > LIMITS.nesting) throw new TraceError(`structures are nested over ${LIMITS.nesting} deep`);
    this.spend(members);
  }

  /** Counts values before they are made, so that a small record cannot claim unbounded time or memory. */
  spend(values: number): void {
    this.valuesLeft -= values;
    if (this.valuesLeft < 0) throw new TraceError(`it has more values than its bytes can hold, at byte ${this.at}`);
  }
}

/** One call being encoded, with what it refers to outside its own bytes. */
export class Encoding extends ByteWriter {
  readonly blobs: Data[] = [];
  readonly chained = new Set<StructSignature>();
  depth = 0;
}

function show(value: unknown): string {
  if (typeof value === 'string') return quoteText(value.length > 100 ? `${value.slice(0, 100)}…` : value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (ArrayBuffer.isView(value)) return `a typed array (${value.constructor.name})`;
  if (typeof value === 'function') return 'a function';
  return value && typeof value === 'object' && !(value instanceof Number) ? 'an object' : String(value);
}

/** A value that does not fit its type. `path` grows as the error rises through the arguments. */
export class ValueError extends Error {
  path = '';

  static expected(what: string, value: unknown): ValueError {
    return new ValueError(`must be ${what}, not ${show(value)}`);
  }

  static under(step: string, error: unknown): unknown {
    if (error instanceof ValueError) error.path = step + error.path;
    return error;
  }
}
