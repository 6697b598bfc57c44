import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';

/**
 * A NaN other than the usual quiet one. JavaScript numbers do not keep a NaN's bits, and programs store integers in
 * float unions, so such a value decodes to this object. It is NaN in arithmetic, and encodes to the bits it came from.
 */
export class ExactNaN extends Number {
  constructor(readonly bits: bigint) {
    super(Number.NaN);
  }

  override toString(): string {
    return `NaN(0x${this.bits.toString(16)})`;
  }
}

const QUIET_32 = 0x7fc00000;
const QUIET_64 = 0x7ff8000000000000n;
const scratch = new DataView(new ArrayBuffer(8));

/** The bits of one width's NaN are an ordinary number, or too many, in the other. */
export function isNaNOfWidth({ bits }: ExactNaN, width: 32 | 64): boolean {
  const infinity = width === 32 ? 0x7f800000n : 0x7ff0000000000000n;
  return BigInt.asUintN(width, bits) === bits && BigInt.asUintN(width - 1, bits) > infinity;
}

export function readFloat32(from: ByteReader): number | ExactNaN {
  const bits = from.uint32();
  scratch.setUint32(0, bits);
  const value = scratch.getFloat32(0);
  return Number.isNaN(value) && bits !== QUIET_32 ? new ExactNaN(BigInt(bits)) : value;
}

export function readFloat64(from: ByteReader): number | ExactNaN {
  scratch.setUint32(4, from.uint32());
  scratch.setUint32(0, from.uint32());
  const value = scratch.getFloat64(0);
  return Number.isNaN(value) && scratch.getBigUint64(0) !== QUIET_64 ? new ExactNaN(scratch.getBigUint64(0)) : value;
}

export function writeFloat32(to: ByteWriter, value: number | ExactNaN): void {
  if (value instanceof ExactNaN) scratch.setUint32(0, Number(value.bits));
  else if (Number.isNaN(value)) scratch.setUint32(0, QUIET_32);
  else scratch.setFloat32(0, value);
  to.uint32(scratch.getUint32(0));
}

export function writeFloat64(to: ByteWriter, value: number | ExactNaN): void {
  if (value instanceof ExactNaN) scratch.setBigUint64(0, value.bits);
  else if (Number.isNaN(value)) scratch.setBigUint64(0, QUIET_64);
  else scratch.setFloat64(0, value);
  to.uint32(scratch.getUint32(4));
  to.uint32(scratch.getUint32(0));
}
