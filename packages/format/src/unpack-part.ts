import { ByteReader } from './byte-reader.js';
import { LIMITS } from './limits.js';
import { HEADER_SIZE, readHeader, setSizes } from './part.js';
import { TraceError } from './trace-error.js';

interface Table {
  readonly template: Uint8Array;
  readonly columns: readonly { offset: number; differences: boolean; bytes: Uint8Array }[];
  /** Where each row goes in the unpacked part. */
  readonly starts: Int32Array;
  placed: number;
}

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
    return { template, columns, starts: new Int32Array(rows), placed: 0 };
  });
}

/** Copies the loose records, and leaves a gap for each row of a table. */
function layOut(to: Uint8Array, order: Uint8Array, loose: ByteReader, tables: readonly Table[]): void {
  let at = HEADER_SIZE;
  for (let record = 0; record < order.length; record++) {
    if (order[record] > tables.length || at > to.length) throw damaged();
    if (order[record]) {
      const table = tables[order[record] - 1];
      table.starts[table.placed++] = at;
      at += table.template.length;
    } else {
      const start = loose.at;
      const size = loose.varint() + loose.at - start;
      if (size > loose.end - start || size > to.length - at) throw damaged();
      const { bytes } = loose;
      for (loose.at = start; loose.at < start + size; ) to[at++] = bytes[loose.at++];
    }
  }
  if (at !== to.length || tables.some(({ placed, starts }) => placed !== starts.length)) throw damaged();
}

function fillTemplate(to: Uint8Array, { template, starts }: Table): void {
  const size = template.length;
  if (size < 4) {
    for (let row = 0; row < starts.length; row++) for (let at = 0; at < size; at++) to[starts[row] + at] = template[at];
    return;
  }
  const view = new DataView(to.buffer);
  const source = new DataView(template.buffer, template.byteOffset, size);
  const tail = source.getInt32(size - 4, true);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    for (let at = 0; at < size - 4; at += 4) view.setInt32(start + at, source.getInt32(at, true), true);
    view.setInt32(start + size - 4, tail, true);
  }
}

function fillColumn(to: Uint8Array, starts: Int32Array, offset: number, mask: number, bytes: Uint8Array): void {
  for (let row = 0, byte = 0; row < starts.length; row++) {
    byte = (byte & mask) + bytes[row];
    to[starts[row] + offset] = byte;
  }
}

/** Undoes `packPart`. A part that is not packed comes back as it is. */
export function unpackPart(part: Uint8Array): Uint8Array {
  const { start, used, unpacked } = readHeader(part);
  if (!unpacked) return part;
  if (unpacked > LIMITS.unpackedBytes) throw new TraceError(`it unpacks to over ${LIMITS.unpackedBytes} bytes`);
  if (start !== HEADER_SIZE || unpacked < HEADER_SIZE || used > part.length) throw damaged();
  const from = new ByteReader(part, start, used);
  const order = from.take(from.varint());
  const loose = new ByteReader(from.take(from.varint()));
  const tables = readTables(from, order.length);
  const to = new Uint8Array(unpacked);
  to.set(part.subarray(0, HEADER_SIZE));
  layOut(to, order, loose, tables);
  for (const table of tables) {
    fillTemplate(to, table);
    for (const { offset, differences, bytes } of table.columns) {
      fillColumn(to, table.starts, offset, differences ? 0xff : 0, bytes);
    }
  }
  return setSizes(to, 0);
}
