// Deflate does poorly on calls, whose few changing bytes break up every match. Packing gathers the records of one
// size and tag into a table and keeps only the columns that change. docs/format.md specifies the result.
import { ByteWriter } from './byte-writer.js';
import { LIMITS } from './limits.js';
import { HEADER_SIZE, readHeader, setSizes } from './part.js';
import type { PartSummary } from './part-summary.js';
import { type Shape, surveyShapes } from './record-shapes.js';
import { Scratch } from './scratch.js';

/** A smaller part gains little, and a plain one can be recovered up to where it was cut. */
const SMALLEST_PART = 256 * 1024;
const FEWEST_ROWS = 16;
const MOST_TABLES = 255;
const SAMPLED_ROWS = 512;

const scratch = new Scratch();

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

/** Gives a calls part in the packed form, which deflates far better and may lie in `memory`. Others come back as they are. */
export function packPart({ id, damage }: PartSummary, part: Uint8Array, memory = new Scratch()): Uint8Array {
  if (id.kind !== 'calls' || damage || part.length <= SMALLEST_PART || part.length > LIMITS.unpackedBytes) return part;
  const header = readHeader(part);
  if (header.unpacked || header.start !== HEADER_SIZE || header.used !== part.length) return part;
  const { shapes, ids, starts } = surveyShapes(part);
  const tables = shapes
    .filter(({ rows }) => rows >= FEWEST_ROWS)
    .sort((a, b) => b.rows * b.size - a.rows * a.size)
    .slice(0, MOST_TABLES);
  const numbers = new Uint8Array(shapes.length + 1);
  const filled = new Int32Array(MOST_TABLES + 2);
  for (const [index, { id, rows }] of tables.entries()) {
    numbers[id] = index + 1;
    filled[index + 2] = filled[index + 1] + rows;
  }

  const to = new ByteWriter(memory.bytes(part.length >> 1));
  to.append(part, 0, HEADER_SIZE);
  to.varint(ids.length);
  to.reserve(ids.length);
  const order = to.bytes.subarray(to.size);
  to.size += ids.length;
  // The starts of all records, table after table.
  const sorted = scratch.integers(ids.length);
  const loose = new ByteWriter();
  for (let record = 0; record < ids.length; record++) {
    const number = numbers[ids[record]];
    order[record] = number;
    if (number) sorted[filled[number]++] = starts[record];
    else loose.append(part, starts[record], starts[record + 1]);
  }
  to.varint(loose.size);
  to.append(loose.written());
  to.varint(tables.length);
  for (const [index, shape] of tables.entries()) {
    writeTable(to, part, shape, sorted.subarray(filled[index + 1] - shape.rows, filled[index + 1]));
  }
  return to.size < part.length ? setSizes(to.written(), part.length) : part;
}
