import { ByteReader } from './byte-reader.js';
import { type PartHeader, readHeader } from './part.js';
import { TraceError } from './trace-error.js';

/** Walks the records of one part. After `nextRecord()`, the reader's own range is that record's payload. */
export class RecordCursor extends ByteReader {
  readonly header: PartHeader;
  tag = 0;
  recordStart = 0;

  constructor(part: Uint8Array) {
    super(part);
    this.header = readHeader(part);
    this.end = this.header.start;
  }

  nextRecord(): boolean {
    const { used } = this.header;
    if (this.end >= used) return false;
    this.at = this.recordStart = this.end;
    this.end = Math.min(used, this.bytes.length);
    const length = this.varint();
    if (length > this.end - this.at) throw new TraceError(`the record at byte ${this.recordStart} is cut short`);
    this.end = this.at + length;
    this.tag = this.varint();
    return true;
  }
}
