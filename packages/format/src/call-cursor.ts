import { ADDED, ENDS_FRAME, SETUP } from './call.js';
import { TAG } from './part.js';
import { RecordCursor } from './record-cursor.js';
import { TraceError } from './trace-error.js';

/** Where a piece of bulk data lies: `size` bytes at `offset` in a data part. */
export interface BlobAddress {
  readonly stream: number;
  readonly index: number;
  readonly offset: number;
  readonly size: number;
}

/** The size of an array that is indexed by any tag of up to two bytes. */
export const SHORT_TAGS = 2 ** 14;

/** Walks the calls of one part, applying the records that stand before each. */
export class CallCursor extends RecordCursor {
  sequence = -1;
  thread = 0;
  /** A position record has been met. */
  placed = false;
  flags = 0;
  label = -1;
  /** Stated in transformed traces. In a recording it is -1, and follows from the frame ends of all streams. */
  frame = -1;
  uses: BlobAddress[] | undefined;

  nextCall(): boolean {
    this.sequence++;
    this.label++;
    if (this.flags & ENDS_FRAME) {
      if (this.frame >= 0) this.frame++;
      this.flags &= ~ENDS_FRAME;
    }
    this.uses = undefined;
    while (this.nextRecord()) {
      if (this.tag >= TAG.firstCall) return true;
      this.#apply();
    }
    return false;
  }

  /**
   * Steps over up to `most` further calls, as long as each is short, has no record before it, and has a tag that `met`
   * has counted before. It counts them there, and returns how many there were. Go on with `nextCall`.
   *
   * @param shared How many of the first bytes of their arguments must be those of the current call.
   */
  skipPlainCalls(met: Uint32Array, most: number, shared = 0): number {
    if (this.flags & ENDS_FRAME) return 0;
    const { bytes, at: first } = this;
    const limit = Math.min(this.header.used, bytes.length);
    let at = this.end;
    let count = 0;
    for (; count < most && at + 2 < limit; count++) {
      const length = bytes[at];
      const low = bytes[at + 1];
      const tag = low < 0x80 ? low : (low & 0x7f) | (bytes[at + 2] << 7);
      if (length >= 0x80 || length <= low >> 7 || at + length >= limit || tag >= met.length || !met[tag]) break;
      if (shared) {
        const start = at + 2 + (low >> 7);
        let same = 0;
        while (same < shared && bytes[start + same] === bytes[first + same]) same++;
        if (same < shared || start + shared > at + length + 1) break;
      }
      met[tag]++;
      at += length + 1;
    }
    this.end = at;
    this.sequence += count;
    this.label += count;
    return count;
  }

  /** The size of the varint that the current call's arguments start with. */
  firstNumberSize(): number {
    let size = 1;
    while (this.at + size < this.end && this.bytes[this.at + size - 1] >= 0x80) size++;
    return size;
  }

  #apply(): void {
    switch (this.tag) {
      case TAG.position: {
        const sequence = this.varint();
        if (sequence < this.sequence) throw new TraceError(`calls are out of order at byte ${this.recordStart}`);
        this.sequence = sequence;
        this.thread = this.varint();
        this.placed = true;
        if (this.frame < 0) this.label = sequence;
        break;
      }
      case TAG.origin:
        this.flags = (this.flags & ENDS_FRAME) | (this.varint() & (SETUP | ADDED));
        this.label = this.varint();
        this.frame = this.varint();
        break;
      case TAG.frameEnd:
        this.flags |= ENDS_FRAME;
        break;
      case TAG.uses:
        this.uses ??= [];
        while (this.at < this.end) {
          this.uses.push({ stream: this.varint(), index: this.varint(), offset: this.varint(), size: this.varint() });
        }
    }
  }
}
