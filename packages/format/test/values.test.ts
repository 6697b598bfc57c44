import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { callToJson, callToText, createCall, ExactNaN, Schema } from '../src/index.js';
import { comparable, generatedCall } from './generated-calls.js';
import { CALLS, META, metaPart, openEntries, part, position, record, varint } from './raw-parts.js';
import { collect, reread, throughBundle } from './read-back.js';
import { callOfType, filled, SIGNATURES, toyCall } from './toy-api.js';

const hexOf = (call) => Buffer.from(call.bytes.subarray(call.start, call.end)).toString('hex');

async function recorded(type, bytes) {
  const meta = metaPart({}, [...SIGNATURES, callOfType(type).signature]);
  const trace = await openEntries({ [META]: meta, [CALLS]: part([position(0, 0), record(41, bytes)]) });
  return (await collect(trace.calls()))[0];
}

describe('the bytes of a value', () => {
  test.each([
    ['u32', 300, 'ac02'],
    ['u32', 2 ** 32 - 1, 'ffffffff0f'],
    ['i32', -1, '01'],
    ['i32', -(2 ** 31), 'ffffffff0f'],
    ['u64', 2n ** 64n - 1n, 'ffffffffffffffffff01'],
    ['u64', 2n ** 53n + 1n, '8180808080808010'],
    ['i64', -(2n ** 63n), 'ffffffffffffffffff01'],
    ['i64', 2n ** 63n - 1n, 'feffffffffffffffff01'],
    ['f32', -0, '00000080'],
    ['f32', Number.NaN, '0000c07f'],
    ['f32', new ExactNaN(0xffffffffn), 'ffffffff'],
    ['f32', new ExactNaN(0x7f800001n), '0100807f'],
    ['f64', 1, '000000000000f03f'],
    ['f64', new ExactNaN(0xfff0000000000001n), '010000000000f0ff'],
    ['string', null, '00'],
    ['string', '', '01'],
    ['string', '\ufeffé\udcff', '07efbbbfc3a9ff'],
    ['bytes', Uint8Array.of(9), '0209'],
    ['data', Uint8Array.of(9), '0309'],
    ['Image', 5, '05'],
    ['Status', -4, '07'],
    [{ optional: 'u8' }, 0, '0100'],
    [{ array: 'u8' }, null, '00'],
    [{ array: 'u8' }, [5, 6], '030506'],
    [{ array: 'u8', length: 2 }, [5, 6], '0506'],
    [{ array: { constant: 'C', value: 7 } }, [7, 7, 7], '04'],
    ['Colour', { packed: 9 }, '0209'],
    ['Colour', {}, '00'],
    ['chain', [{ $type: 'Marker' }, { $type: 'ImageInfo', sType: 0, usage: 2n, sizes: null }], '0301020000'],
  ])('%j stores %o as %s', async (type, value, hex) => {
    expect(hexOf(callOfType(type, value))).toBe(hex);
    const { args } = await recorded(type, Buffer.from(hex, 'hex'));
    expect(await comparable(args.value)).toEqual(await comparable(value));
  });

  test('inputs come first, then outputs, then the result', () => {
    expect(hexOf(toyCall('createImage', { image: 9, info: null }, { result: -4 }))).toBe('000907');
  });

  test.each([
    ['a number too large for its type', 'u8', [0x80, 2], 'too large for its type'],
    ['a signed number too large for its type', 'i32', varint(2 ** 32), 'too large for its type'],
    ['a number of 65 bits', 'u64', [...filled(9, 255), 2], 'over 64 bits'],
    ['a missing byte', 'f32', [0, 0, 0], 'ends too early'],
    ['a byte left over', 'u8', [1, 1], 'longer than its signature'],
    ['an unknown union member', 'Colour', [3], 'Colour has no member 3'],
    ['an unknown chain link', 'chain', [50, 0], 'structure 49'],
    ['bulk data that is not listed', 'data', [1], 'more bulk data than it lists'],
  ])('%s is an error that names the call', async (_, type, bytes, cause) => {
    const call = await recorded(type, bytes);
    expect(() => call.args).toThrow(new RegExp(`^call 0 \\(take\\) in frame 0: .*${cause}`));
  });
});

describe('nothing is lost', () => {
  test('in any value of any type, and it prints as one line', async () => {
    await fc.assert(
      fc.asyncProperty(generatedCall, async ({ signatures, args, result }) => {
        const made = createCall(new Schema(signatures), 'generated', args, { result });
        const [call] = await reread([made]);
        expect(await comparable([call.args, call.result])).toEqual(await comparable([args, result]));
        expect(hexOf(call.with({}))).toBe(hexOf(made));
        expect(JSON.parse(callToJson(call))).toHaveProperty('result');
        expect(callToText(call)).not.toMatch(/\p{Cc}/u);
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  test('when a string of any bytes is decoded and encoded again', async () => {
    const byte = fc.oneof(
      fc.nat(255),
      fc.constantFrom(0x80, 0xa0, 0xb2, 0xbf, 0xc0, 0xc3, 0xed, 0xef, 0xf0, 0xf4, 0x90),
    );
    const strings = fc.sample(fc.array(byte), { seed: 1, numRuns: 2000 });
    const records = strings.map((bytes) => record(35, [bytes.length + 1, ...bytes]));
    const trace = await openEntries({ [META]: metaPart(), [CALLS]: part([position(0, 0), ...records]) });
    const calls = await collect(trace.calls());
    expect(calls).toHaveLength(strings.length);
    expect(calls.map((call) => hexOf(call.with({ text: call.args.text })))).toEqual(calls.map(hexOf));
  });

  test('from a chain whose links no parameter names, through two rewrites', async () => {
    const next = [{ $type: 'Tint', colour: { floats: [0.5, 1] } }, { $type: 'Marker' }];
    const calls = [toyCall('createImage', { info: {} }), toyCall('createImage', { info: { next } })];
    expect((await reread(await reread(calls)))[1].args.info.next).toEqual(next);
  });
});

describe('bulk data', () => {
  test('is stored once, however many calls use it', async () => {
    const calls = [1, 2, 1, 1].map((byte) =>
      toyCall('upload', { first: filled(50_000, byte), second: filled(50_000, 2) }),
    );
    const trace = await throughBundle(calls);
    expect(trace.info.bytes.data).toBeLessThan(101_000);
    const read = await collect(trace.calls());
    expect(await comparable(read.map((call) => call.args))).toEqual(await comparable(calls.map((call) => call.args)));
  });

  test('stays inside its call below 1024 bytes', async () => {
    const stored = async (size) =>
      (await throughBundle([toyCall('upload', { first: filled(size, 1) })])).info.bytes.data;
    expect(await stored(1023)).toBe(0);
    expect(await stored(1024)).toBeGreaterThan(1024);
  });

  test('is found again in an earlier part', async () => {
    const bytes = [0, 1, 2, 3, 4, 0, 5, 1, 0];
    const calls = await reread(bytes.map((byte) => toyCall('upload', { first: filled(byte % 2 ? 5e6 : 2000, byte) })));
    for (const [at, call] of calls.entries()) {
      const read = await call.args.first.read();
      expect(Buffer.compare(read, filled(call.args.first.size, bytes[at]))).toBe(0);
    }
  });
});
