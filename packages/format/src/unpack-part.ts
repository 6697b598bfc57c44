import { ByteReader } from './byte-reader.js';
import { LIMITS } from './limits.js';
import { HEADER_SIZE, readHeader, setSizes } from './part.js';
import { Scratch } from './scratch.js';
import { TraceError } from './trace-error.js';
import { wordsOf } from './words-of.js';

interface Table {
  readonly size: number;
  /** The bytes that its rows share. */
  readonly words: Int32Array;
  readonly columns: readonly { offset: number; differences: boolean; bytes: Uint8Array }[];
  readonly rows: number;
  /** Its first row and the next to be placed, counting the rows of all tables. */
  readonly first: number;
  next: number;
}

const scratch = new Scratch();
const damaged = (): TraceError => new TraceError('its packed records are damaged');

function readTables(from: ByteReader, records: number): Table[] {
  const count = from.varint();
  if (count > 255) throw damaged();
  let rowsLeft = records;
  return Array.from({ length: count }, () => {
    const rows = from.varint();
    rowsLeft -= rows;
    const template = from.take(from.varint());
    const columnCount = from.varint();
    if (rowsLeft < 0 || columnCount > template.length) throw damaged();
    const columns = Array.from({ length: columnCount }, () => {
      const head = from.varint();
      if (head >= template.length * 2) throw damaged();
      return { offset: head >> 1, differences: (head & 1) === 1, bytes: from.take(rows) };
    });
    const first = records - rowsLeft - rows;
    return { size: template.length, words: wordsOf(template), columns, rows, first, next: first };
  });
}

/** Copies the loose records, and a table's template for each of its rows. `to` has room for one word too many. */
function layOut(
  to: Uint8Array,
  order: Uint8Array,
  loose: ByteReader,
  tables: readonly Table[],
  starts: Int32Array,
): void {
  const view = new DataView(to.buffer);
  let at = HEADER_SIZE;
  for (let record = 0; record < order.length; record++) {
    const number = order[record];
    if (number > tables.length) throw damaged();
    if (number) {
      const table = tables[number - 1];
      const { words, size } = table;
      if (size > to.length - at) throw damaged();
      for (let word = 0; word < words.length; word++) view.setInt32(at + word * 4, words[word], true);
      starts[table.next++] = at;
      at += size;
    } else {
      const start = loose.at;
      const size = loose.varint() + loose.at - start;
      if (size > loose.end - start || size > to.length - at) throw damaged();
      const { bytes } = loose;
      for (loose.at = start; loose.at < start + size; ) to[at++] = bytes[loose.at++];
    }
  }
  if (at !== to.length || tables.some(({ first, rows, next }) => next !== first + rows)) throw damaged();
}

function fillColumn(to: Uint8Array, starts: Int32Array, offset: number, mask: number, bytes: Uint8Array): void {
  for (let row = 0, byte = 0; row < starts.length; row++) {
    byte = (byte & mask) + bytes[row];
    to[starts[row] + offset] = byte;
  }
}

/** Undoes `packPart`, in `memory` if that is given. A part that is not packed comes back as it is. */
export function unpackPart(part: Uint8Array, memory = new Scratch()): Uint8Array {
  const { start, used, unpacked } = readHeader(part);
  if (!unpacked) return part;
  if (unpacked > LIMITS.unpackedBytes) throw new TraceError(`it unpacks to over ${LIMITS.unpackedBytes} bytes`);
  if (start !== HEADER_SIZE || unpacked < HEADER_SIZE || used > part.length) throw damaged();
  const from = new ByteReader(part, start, used);
  const order = from.take(from.varint());
  const loose = new ByteReader(from.take(from.varint()));
  const tables = readTables(from, order.length);
  if (order.length > unpacked) throw damaged();
  const to = memory.bytes(unpacked + 4).subarray(0, unpacked);
  to.set(part.subarray(0, HEADER_SIZE));
  const starts = scratch.integers(order.length);
  layOut(to, order, loose, tables, starts);
  for (const { first, rows, columns } of tables) {
    for (const { offset, differences, bytes } of columns) {
      fillColumn(to, starts.subarray(first, first + rows), offset, differences ? 0xff : 0, bytes);
    }
  }
  return setSizes(to, 0);
}
