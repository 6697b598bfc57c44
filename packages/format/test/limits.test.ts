import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { TraceError, traceFromBytes, traceToBytes } from '../src/index.js';
import { CALLS, META, metaPart, openEntries, part, position, record, recording, varint } from './raw-parts.js';
import { collect, readPath, reread } from './read-back.js';
import { scratchFile } from './scratch.js';
import { fields, filled, toyCall } from './toy-api.js';

const nested = (depth, wrap, core) => (depth ? wrap(nested(depth - 1, wrap, core)) : core);
const take = (type) => ({ kind: 'command', name: 'take', id: 0, api: 'toy', params: fields({ value: type }) });
const struct = (name, members) => ({ kind: 'struct', name, fields: fields(members) });

async function decode(signatures, bytes = []) {
  const trace = await openEntries({
    [META]: metaPart({}, signatures),
    [CALLS]: part([position(0, 0), record(32, bytes)]),
  });
  return (await collect(trace.calls()))[0].args;
}

test('structures nest 64 deep, and no deeper, in both directions', async () => {
  const nodes = (depth) => nested(depth, (child) => ({ child }), null);
  expect((await reread([toyCall('walk', { root: nodes(64) })]))[0].args.root).toEqual(nodes(64));
  expect(() => toyCall('walk', { root: nodes(65) })).toThrow('is nested over 64 deep');
  const signatures = [struct('Node', { child: { optional: 'Node' } }), take('Node')];
  await expect(decode(signatures, [...filled(64, 1), 0])).rejects.toThrow('nested over 64 deep');
});

test('a type has at most 8 optionals and arrays around it', async () => {
  const wrapped = (depth) => [take(nested(depth, (optional) => ({ optional }), 'u8'))];
  expect(await decode(wrapped(8), [0])).toEqual({ value: null });
  await expect(decode(wrapped(9), [0])).rejects.toThrow('a signature is malformed');
});

test('a few bytes cannot claim a huge array', async () => {
  await expect(decode([take({ array: 'u8' })], varint(2 ** 40))).rejects.toThrow('more values than its bytes can hold');
});

test('structures that take no bytes cannot multiply without end', async () => {
  const doubling = [...Array(50).keys()].map((at) => struct(`S${at}`, { a: `S${at + 1}`, b: `S${at + 1}` }));
  await expect(decode([...doubling, struct('S50', {}), take('S0')])).rejects.toThrow('more values than its bytes');
});

test.each([
  ['a name that could steer a terminal', [{ ...take('u8'), name: 'a\x1b[2J' }], 'malformed at "name"'],
  ['a command id over 2^20', [{ ...take('u8'), id: 2 ** 20 + 1 }], 'malformed at "id"'],
  ['a type with a built-in name', [{ kind: 'enum', name: 'u8', base: 'u8', values: {} }], 'malformed at "name"'],
  ['two members of one name', [{ ...take('u8'), params: [...take('u8').params, ...take('f32').params] }], '"params"'],
  ['two layouts for one id', [take('u8'), take('f32')], 'describes command 0 in two ways'],
  ['a type that is not described', [take('Absent')], 'does not describe the type Absent'],
])('%s is refused', async (_, signatures, cause) => {
  await expect(decode(signatures, [0])).rejects.toThrow(cause);
});

test('a signature may be stored twice', async () => {
  expect(await decode([take('u8'), take('u8')], [3])).toEqual({ value: 3 });
});

test('an entry that claims 4 GB is refused without being inflated', async () => {
  const zip = Buffer.from(zipSync(recording()));
  zip.writeUInt32LE(4e9, zip.indexOf('PK\x01\x02') + 24);
  await expect(readPath(scratchFile(zip))).rejects.toThrow(`${META} is over the limit`);
  await expect(traceFromBytes(zip)).rejects.toThrow(TraceError);
});

test('data too large for a part is refused when written, not when read', async () => {
  const first = { size: 2 ** 31, read: async () => filled(1, 0) };
  await expect(traceToBytes([toyCall('upload', { first })])).rejects.toThrow('over the limit');
});

/** A zip of the recording whose directory says something else of the first entry, at `offset` in its record. */
function misstated(offset, value, entries = recording()) {
  const zip = Buffer.from(zipSync(entries));
  zip.writeUInt32LE(value, zip.indexOf('PK\x01\x02') + offset);
  return scratchFile(zip);
}

test('an entry is not inflated past the size that it states', async () => {
  await expect(readPath(misstated(24, 100))).rejects.toThrow(`${META}, at byte 0, is damaged: it expands past`);
});

test('entries cannot share their bytes', async () => {
  await expect(readPath(misstated(20, 2 ** 20))).rejects.toThrow('claim more bytes than the file has');
});

test('a large entry is not inflated unless it starts as a part', async () => {
  const zip = misstated(24, 200 * 2 ** 20, { [CALLS]: filled(9000, 1), [META]: metaPart() });
  await expect(readPath(zip)).rejects.toThrow('does not start with the header of a Carbon part');
});

test('a zip of over 2^20 entries is refused before they are listed', async () => {
  const end = Buffer.alloc(56 + 20 + 22);
  end.write('PK\x06\x06', 0);
  end.writeBigUInt64LE(2n ** 20n + 1n, 32);
  end.write('PK\x06\x07', 56);
  end.write('PK\x05\x06', 76);
  await expect(readPath(scratchFile(end))).rejects.toThrow('it has over 1048576 entries');
});

test('properties that nest too deeply to print are refused', async () => {
  const properties = nested(100, (inner) => ({ inner }), 0);
  await expect(openEntries({ [META]: metaPart(properties) })).rejects.toThrow('a property is malformed');
});
