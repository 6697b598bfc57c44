import { TraceError } from './trace-error.js';

/** A bounds-checked cursor over `bytes[at, end)`. */
export class ByteReader {
  constructor(
    public bytes: Uint8Array,
    public at = 0,
    public end = bytes.length,
  ) {}

  byte(): number {
    if (this.at >= this.end) throw new TraceError(`a record ends too early, at byte ${this.at}`);
    return this.bytes[this.at++];
  }

  /** An unsigned LEB128 number below 2^53. */
  varint(): number {
    let byte = this.byte();
    if (byte < 0x80) return byte;
    let value = byte & 0x7f;
    for (let shift = 7; shift < 28; shift += 7) {
      byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    for (let scale = 2 ** 28; scale < 2 ** 56; scale *= 128) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value <= Number.MAX_SAFE_INTEGER) return value;
    }
    throw new TraceError(`a number is too large, at byte ${this.at}`);
  }

  varint64(): bigint {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return BigInt(value);
    }
    const high = this.varint();
    if (high >= 2 ** 15) throw new TraceError(`a number has over 64 bits, at byte ${this.at}`);
    return BigInt(value) | (BigInt(high) << 49n);
  }

  uint32(): number {
    return (this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24)) >>> 0;
  }

  skip(size: number): void {
    if (size > this.end - this.at) throw new TraceError(`a record ends too early, at byte ${this.at}`);
    this.at += size;
  }

  /** A view, not a copy: it keeps the whole buffer alive. */
  take(size: number): Uint8Array {
    this.skip(size);
    return this.bytes.subarray(this.at - size, this.at);
  }

  copy(size: number): Uint8Array {
    this.skip(size);
    const start = this.at - size;
    if (size > 64) return this.bytes.slice(start, this.at);
    // For a few bytes, this loop is twice as quick.
    const copy = new Uint8Array(size);
    for (let at = 0; at < size; at++) copy[at] = this.bytes[start + at];
    return copy;
  }
}
