// Deflate does poorly on calls, whose few changing bytes break up every match. Packing gathers the records of one
// size and tag into a table and keeps only the columns that change. docs/format.md specifies the result.
import { ByteWriter } from './byte-writer.js';
import { LIMITS } from './limits.js';
import { HEADER_SIZE, readHeader, setSizes } from './part.js';
import type { PartSummary } from './part-summary.js';
import { RecordCursor } from './record-cursor.js';

/** A smaller part gains little, and a plain one can be recovered up to where it was cut. */
const SMALLEST_PART = 256 * 1024;
const LARGEST_RECORD = 1024;
const FEWEST_ROWS = 16;
const MOST_TABLES = 255;
/** Slots in the hash table of record shapes, of which half may be filled. */
const SLOTS = 2 ** 13;
const SAMPLED_ROWS = 512;

/** The records that share a size and a tag. */
interface Shape {
  readonly size: number;
  /** Where the first of them starts. */
  readonly first: number;
  rows: number;
  /** By 32-bit word: the bits in which any record differs from the first. */
  readonly changing: Int32Array;
}

interface Survey {
  readonly shapes: (Shape | undefined)[];
  /** For each record: its shape's slot or -1, and its start. One more start marks the end. */
  readonly slots: Int16Array;
  readonly starts: Int32Array;
  readonly records: number;
}

function survey(part: Uint8Array): Survey {
  const view = new DataView(part.buffer, part.byteOffset, part.length);
  const shapes = new Array<Shape | undefined>(SLOTS).fill(undefined);
  const keys = new Int32Array(SLOTS);
  const slots = new Int16Array(part.length >> 1);
  const starts = new Int32Array((part.length >> 1) + 1);
  let [records, known] = [0, 0];
  for (const cursor = new RecordCursor(part); cursor.nextRecord(); records++) {
    const { recordStart: start, end, tag } = cursor;
    const size = end - start;
    starts[records] = start;
    slots[records] = -1;
    // Words are compared whole, so the last may reach 3 bytes past the record.
    if (size > LARGEST_RECORD || tag >= 2 ** 20 || end + 3 > part.length) continue;
    const key = (tag << 11) | size;
    let slot = Math.imul(key, 0x9e3779b1) >>> 19;
    while (keys[slot] !== key && keys[slot] !== 0) slot = (slot + 1) & (SLOTS - 1);
    let shape = shapes[slot];
    if (!shape) {
      if (known++ >= SLOTS / 2) continue;
      keys[slot] = key;
      shape = shapes[slot] = { size, first: start, rows: 0, changing: new Int32Array((size + 3) >> 2) };
    }
    const { first, changing } = shape;
    for (let at = 0; at < size; at += 4) {
      changing[at >> 2] |= view.getInt32(start + at, true) ^ view.getInt32(first + at, true);
    }
    shape.rows++;
    slots[records] = slot;
  }
  starts[records] = part.length;
  return { shapes, slots, starts, records };
}

/** A measure that falls as bytes become easier to code: the count of equal pairs among them, negated. */
function disorder(sample: Uint8Array): number {
  const seen = new Uint16Array(256);
  let pairs = 0;
  for (const byte of sample) pairs += seen[byte]++;
  return -pairs;
}

/** Writes one column as its bytes, or as their differences if those are more alike. */
function writeColumn(to: ByteWriter, part: Uint8Array, starts: Int32Array, offset: number): void {
  const rows = starts.length;
  const sampled = starts.subarray(rows >> 2, (rows >> 2) + SAMPLED_ROWS);
  const sample = new Uint8Array(sampled.length);
  const steps = new Uint8Array(sampled.length);
  for (let row = 0; row < sample.length; row++) {
    sample[row] = part[sampled[row] + offset];
    if (row) steps[row] = sample[row] - sample[row - 1];
  }
  const differences = disorder(steps) < disorder(sample) * 1.25;
  to.varint(offset * 2 + Number(differences));
  to.reserve(rows);
  const { bytes, size } = to;
  const mask = differences ? 0xff : 0;
  for (let row = 0, before = 0; row < rows; row++) {
    const byte = part[starts[row] + offset];
    bytes[size + row] = byte - before;
    before = byte & mask;
  }
  to.size += rows;
}

function writeTable(to: ByteWriter, part: Uint8Array, { size, first, changing }: Shape, starts: Int32Array): void {
  const offsets = [...Array(size).keys()].filter((at) => (changing[at >> 2] >>> ((at & 3) * 8)) & 0xff);
  to.varint(starts.length);
  to.varint(size);
  to.append(part, first, first + size);
  to.varint(offsets.length);
  for (const offset of offsets) writeColumn(to, part, starts, offset);
}

/** Gives a calls part in the packed form, which deflates far better. Any other part comes back as it is. */
export function packPart({ id, damage }: PartSummary, part: Uint8Array): Uint8Array {
  if (id.kind !== 'calls' || damage || part.length <= SMALLEST_PART || part.length > LIMITS.unpackedBytes) return part;
  const header = readHeader(part);
  if (header.unpacked || header.start !== HEADER_SIZE || header.used !== part.length) return part;
  const { shapes, slots, starts, records } = survey(part);
  const tables = shapes
    .flatMap((shape, slot) => (shape && shape.rows >= FEWEST_ROWS ? { shape, slot } : []))
    .sort((a, b) => b.shape.rows * b.shape.size - a.shape.rows * a.shape.size)
    .slice(0, MOST_TABLES);

  // The starts of all records, table after table.
  const sorted = new Int32Array(records);
  const numbers = new Uint8Array(SLOTS + 1);
  const filled = new Int32Array(MOST_TABLES + 2);
  for (const [index, { shape, slot }] of tables.entries()) {
    numbers[slot + 1] = index + 1;
    filled[index + 2] = filled[index + 1] + shape.rows;
  }
  const order = new Uint8Array(records);
  const loose = new ByteWriter();
  for (let record = 0; record < records; record++) {
    const number = numbers[slots[record] + 1];
    order[record] = number;
    if (number) sorted[filled[number]++] = starts[record];
    else loose.append(part, starts[record], starts[record + 1]);
  }

  const to = new ByteWriter(part.length >> 1);
  to.append(part, 0, HEADER_SIZE);
  for (const bytes of [order, loose.written()]) {
    to.varint(bytes.length);
    to.append(bytes);
  }
  to.varint(tables.length);
  for (const [index, { shape }] of tables.entries()) {
    writeTable(to, part, shape, sorted.subarray(filled[index + 1] - shape.rows, filled[index + 1]));
  }
  return to.size < part.length ? setSizes(to.written(), part.length) : part;
}
