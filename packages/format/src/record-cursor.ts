import { ByteReader } from './byte-reader.js';
import { type PartHeader, readHeader } from './part.js';
import { TraceError } from './trace-error.js';

/** Walks the records of one part. After `nextRecord()`, the reader's own range is that record's payload. */
export class RecordCursor extends ByteReader {
  readonly header: PartHeader;
  tag = 0;
  recordStart = 0;
  readonly #limit: number;

  constructor(part: Uint8Array) {
    super(part);
    this.header = readHeader(part);
    this.end = this.header.start;
    this.#limit = Math.min(this.header.used, part.length);
  }

  nextRecord(): boolean {
    const { used } = this.header;
    if (this.end >= used) return false;
    const start = this.end;
    this.recordStart = start;
    const { bytes } = this;
    const short = bytes[start];
    // Nearly every record is under 128 bytes long, with a tag of one or two bytes.
    if (short >= 2 && short < 0x80 && start + short < this.#limit) {
      const low = bytes[start + 1];
      const high = low < 0x80 ? 0 : bytes[start + 2];
      if (high < 0x80) {
        this.tag = (low & 0x7f) | (high << 7);
        this.at = start + 2 + (low >> 7);
        this.end = start + 1 + short;
        return true;
      }
    }
    this.at = start;
    this.end = this.#limit;
    const length = this.varint();
    if (length > this.end - this.at) throw new TraceError(`the record at byte ${this.recordStart} is cut short`);
    this.end = this.at + length;
    this.tag = this.varint();
    return true;
  }
}
