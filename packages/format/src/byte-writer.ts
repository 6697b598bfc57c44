export function varintSize(value: number): number {
  let size = 1;
  for (let rest = value; rest >= 0x80; rest = Math.floor(rest / 128)) size++;
  return size;
}

/** A growing byte buffer. */
export class ByteWriter {
  bytes: Uint8Array;
  size = 0;

  /** @param room A first capacity, or memory to write into for as long as it is enough. */
  constructor(room: number | Uint8Array = 64) {
    this.bytes = typeof room === 'number' ? new Uint8Array(room) : room;
  }

  reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.size + more, this.bytes.length * 2));
    larger.set(this.bytes.subarray(0, this.size));
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.size++] = value;
  }

  varint(value: number): void {
    this.reserve(8);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 128)) this.bytes[this.size++] = (rest % 128) | 0x80;
    this.bytes[this.size++] = rest;
  }

  varint64(value: bigint): void {
    let rest = value;
    for (; rest >= 0x80n; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest));
  }

  uint32(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.byte(value >>> shift);
  }

  append(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    if (end - start > 64) {
      this.bytes.set(source.subarray(start, end), this.size);
      this.size += end - start;
      return;
    }
    // Most calls are a few bytes long, and making a view for set() costs more than this loop.
    const target = this.bytes;
    let size = this.size;
    for (let at = start; at < end; at++) target[size++] = source[at];
    this.size = size;
  }

  /** A view of what has been written. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.size);
  }
}
