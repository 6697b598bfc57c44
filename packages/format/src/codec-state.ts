import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';
import type { Data } from './data.js';
import type { StructSignature } from './signature.js';

/** Where decoding of one call has got to. */
export class Decoding extends ByteReader {
  blobs: readonly Data[] = [];
  nextBlob = 0;
  depth = 0;
}

/** One call being encoded, with what it refers to outside its own bytes. */
export class Encoding extends ByteWriter {
  readonly blobs: Data[] = [];
  readonly chained = new Set<StructSignature>();
}

/** A value that does not fit its type. `path` grows as the error rises through the arguments. */
export class ValueError extends Error {
  path = '';

  static expected(what: string, value: unknown): ValueError {
    const shown = typeof value === 'object' ? 'an object' : typeof value === 'string' ? JSON.stringify(value) : value;
    return new ValueError(`must be ${what}, not ${String(shown)}`);
  }

  static under(step: string, error: unknown): unknown {
    if (error instanceof ValueError) error.path = step + error.path;
    return error;
  }
}
