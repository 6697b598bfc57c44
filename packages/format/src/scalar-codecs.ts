import type { ByteReader } from './byte-reader.js';
import type { Codec } from './codec.js';
import { ValueError } from './codec-state.js';
import { type Data, LoadedData, SMALLEST_BLOB } from './data.js';
import { ExactNaN, isNaNOfWidth, readFloat32, readFloat64, writeFloat32, writeFloat64 } from './exact-nan.js';
import { decodeText, encodeText } from './lossless-text.js';
import { TraceError } from './trace-error.js';

function integerIn(value: unknown, least: number, most: number): number {
  const number = typeof value === 'bigint' ? Number(value) : (value ?? 0);
  if (typeof number === 'number' && Number.isInteger(number) && number >= least && number <= most) return number;
  throw ValueError.expected(`an integer from ${least} to ${most}`, value);
}

function wideIn(value: unknown, least: bigint, most: bigint): bigint {
  const wide = Number.isSafeInteger(value) ? BigInt(value as number) : (value ?? 0n);
  if (typeof wide === 'bigint' && wide >= least && wide <= most) return wide;
  throw ValueError.expected(`an integer from ${least} to ${most}`, value);
}

function float(value: unknown, width: 32 | 64): number | ExactNaN {
  if (typeof value === 'number' || (value instanceof ExactNaN && isNaNOfWidth(value, width))) return value;
  if (value === undefined) return 0;
  throw ValueError.expected(value instanceof ExactNaN ? `a number or a ${width}-bit NaN` : 'a number', value);
}

function varintUpTo(from: ByteReader, most: number): number {
  const value = from.varint();
  if (value > most) throw new TraceError(`a number is too large for its type, at byte ${from.at}`);
  return value;
}

export function unsigned(bits: number): Codec {
  const most = 2 ** bits - 1;
  return { decode: (from) => varintUpTo(from, most), encode: (to, value) => to.varint(integerIn(value, 0, most)) };
}

function signed(bits: number): Codec {
  const half = 2 ** (bits - 1);
  return {
    decode(from) {
      const zigzag = varintUpTo(from, 2 * half - 1);
      return (zigzag >>> 1) ^ -(zigzag & 1);
    },
    encode(to, value) {
      const number = integerIn(value, -half, half - 1);
      to.varint(number < 0 ? -2 * number - 1 : 2 * number);
    },
  };
}

/** Bytes behind their length plus one, where 0 stands for null. */
function counted<T>(
  what: string,
  read: (from: ByteReader, size: number) => T,
  write: (value: unknown) => Uint8Array | false,
): Codec {
  return {
    decode(from) {
      const count = from.varint();
      return count ? read(from, count - 1) : null;
    },
    encode(to, value) {
      if (value == null) return to.varint(0);
      const bytes = write(value);
      if (!bytes) throw ValueError.expected(what, value);
      to.varint(bytes.length + 1);
      to.append(bytes);
    },
  };
}

const data: Codec = {
  decode(from) {
    const form = from.varint();
    if (form === 0) return null;
    const found = form > 1 ? new LoadedData(from.copy(form - 2)) : from.blobs[from.nextBlob++];
    if (!found) throw new TraceError('a call uses more bulk data than it lists');
    from.data?.push(found);
    return found;
  },
  encode(to, value) {
    if (value == null) return to.varint(0);
    const given = value instanceof Uint8Array ? new LoadedData(value) : (value as Data);
    if (typeof given.read !== 'function') throw ValueError.expected('a Uint8Array or Data', value);
    if (given instanceof LoadedData && given.size < SMALLEST_BLOB) {
      to.varint(given.size + 2);
      to.append(given.bytes);
    } else {
      to.varint(1);
      to.blobs.push(given);
    }
  },
};

export const SCALAR_CODECS = new Map<string, Codec>(
  Object.entries({
    u8: unsigned(8),
    u16: unsigned(16),
    u32: unsigned(32),
    i8: signed(8),
    i16: signed(16),
    i32: signed(32),
    u64: { decode: (from) => from.varint64(), encode: (to, value) => to.varint64(wideIn(value, 0n, 2n ** 64n - 1n)) },
    i64: {
      decode(from) {
        const zigzag = from.varint64();
        return (zigzag >> 1n) ^ -(zigzag & 1n);
      },
      encode(to, value) {
        const wide = wideIn(value, -(2n ** 63n), 2n ** 63n - 1n);
        to.varint64((wide << 1n) ^ (wide >> 63n));
      },
    },
    f32: { decode: readFloat32, encode: (to, value) => writeFloat32(to, float(value, 32)) },
    f64: { decode: readFloat64, encode: (to, value) => writeFloat64(to, float(value, 64)) },
    string: counted(
      'a string',
      (from, size) => decodeText(from.take(size)),
      (value) => typeof value === 'string' && encodeText(value),
    ),
    bytes: counted(
      'a Uint8Array',
      (from, size) => from.copy(size),
      (value) => value instanceof Uint8Array && value,
    ),
    data,
  } satisfies Record<string, Codec>),
);
