// Parts as a recorder leaves them, built from docs/format.md with none of the package's own writing code.
import { zipSync } from 'fflate';
import { traceFromBytes } from '../src/index.js';
import { filled, SIGNATURES } from './toy-api.js';

export const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);

export function record(tag, payload = []) {
  const body = [...varint(tag), ...payload];
  return [...varint(body.length), ...body];
}

export const json = (tag, value) => record(tag, Buffer.from(JSON.stringify(value)));
export const position = (sequence, thread) => record(3, [sequence, thread].flatMap(varint));
export const uses = (...address) => record(5, address.flatMap(varint));
export const draw = (count) => record(32, varint(count));
export const present = [...record(6), ...record(33)];
export const upload = record(34, [1, 0]);

/** @param spare Bytes after the committed records, which are not zero when a record was half written. */
export function part(records, { major = 1, minor = 0, start = 64, entered = -1, spare = 0 } = {}) {
  const body = records.flat();
  const bytes = Buffer.concat([Buffer.alloc(start), Buffer.from(body), Buffer.alloc(spare, 0xee)]);
  bytes.write('\x89CRBN\r\n\x1a', 'latin1');
  bytes.writeUInt16LE(major, 8);
  bytes.writeUInt16LE(minor, 10);
  bytes.writeUInt32LE(start, 12);
  bytes.writeUInt32LE(start + body.length, 16);
  bytes.writeUInt32LE(entered + 1, 20);
  return bytes;
}

export const name = (kind, stream, index) => `${kind}-${stream}-${`${index}`.padStart(6, '0')}.pvrcbn.part`;
export const META = name('meta', 0, 0);
export const CALLS = name('calls', 0, 0);

export const metaPart = (properties = { complete: true }, signatures = SIGNATURES) =>
  part([...signatures.map((signature) => json(1, signature)), json(2, properties)]);

/** Two threads and three frames. No call has the number 5. */
export const recording = (properties?) => ({
  [META]: metaPart(properties),
  [CALLS]: part([position(0, 0), draw(10), position(2, 0), present], { spare: 100 }),
  [name('calls', 0, 1)]: part([position(4, 0), draw(14), position(7, 0), present]),
  [name('calls', 0, 2)]: part([position(9, 0), present, draw(20)]),
  [name('calls', 1, 0)]: part([position(1, 1), draw(11), position(3, 1), draw(13)]),
  [name('calls', 1, 1)]: part([position(6, 1), uses(1, 0, 67, 2000), upload, position(8, 1), draw(18)]),
  [name('data', 1, 0)]: part([record(7, filled(2000, 7))], { spare: 100 }),
});

export const RECORDED_LINES = [
  '0 f0 t0 draw(count: 10)',
  '1 f0 t1 draw(count: 11)',
  '2 f0 t0 present()',
  '3 f1 t1 draw(count: 13)',
  '4 f1 t0 draw(count: 14)',
  '6 f1 t1 upload(first: <2000 bytes>, second: null)',
  '7 f1 t0 present()',
  '8 f2 t1 draw(count: 18)',
  '9 f2 t0 present()',
  '10 f3 t0 draw(count: 20)',
];

export const openEntries = (entries) => traceFromBytes(zipSync(entries, { level: 0 }));
