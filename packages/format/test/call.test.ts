import { describe, expect, test } from 'vitest';
import { callToJson, createCall, ExactNaN, Schema, traceToBytes } from '../src/index.js';
import { CallLog } from '../src/internal/calls.js';
import { draw, json, part, position, record } from './raw-parts.js';
import { piped, reread } from './read-back.js';
import { callOfType, fields, filled, SIGNATURES, toyCall, toyFrames } from './toy-api.js';

describe('making a call', () => {
  test('takes missing members as zero, and a number for a 64-bit value', () => {
    const call = toyCall('createImage', { info: { usage: 2 } });
    expect(call.args).toEqual({ image: 0, info: { sType: 0, next: [], usage: 2n, sizes: null } });
    expect(call).toMatchObject({ result: 0, added: true, number: null });
  });

  test.each([
    ['drow', {}, 'there is no command named "drow"'],
    ['draw', { cuont: 1 }, 'draw has no member "cuont"; it has count'],
    ['draw', { count: -1 }, 'draw.count must be an integer from 0 to 4294967295, not -1'],
    ['draw', { count: '3' }, 'not "3"'],
    ['draw', { count: 1.5 }, 'not 1.5'],
    ['walk', { root: null }, 'walk.root must be an object, not null'],
    ['upload', { first: 'text' }, 'upload.first must be a Uint8Array or Data'],
    ['createImage', { info: { usage: 2 ** 60 } }, 'createImage.info.usage must be an integer'],
    ['createImage', { info: { sizes: [1, 256] } }, 'createImage.info.sizes[1] must be an integer from 0 to 255'],
    ['createImage', { info: { sizes: filled(1, 0) } }, 'must be an array, not a typed array (Uint8Array)'],
    ['createImage', { info: { next: [null] } }, 'createImage.info.next[0] must be an object, not null'],
    ['createImage', { info: { next: [{ $type: 'Node' }] } }, 'next[0].$type must be the name of a known structure'],
  ])('refuses %s with %j', (name, args, message) => {
    expect(() => toyCall(name, args)).toThrow(TypeError);
    expect(() => toyCall(name, args)).toThrow(message);
  });

  test.each([
    ['Colour', 5, 'must be an object, not 5'],
    ['Colour', { packed: 1, floats: [0, 0] }, 'must have just one of floats, packed'],
    ['Colour', { floats: [0] }, 'take.value.floats must be an array of 2, not an array of 1'],
    ['f64', new ExactNaN(0x7f800001n), 'a 64-bit NaN, not NaN(0x7f800001)'],
    ['f32', new ExactNaN(0x7ff0000000000001n), 'a 32-bit NaN'],
  ])('refuses as a %s the value %o', (type, value, message) => expect(() => callOfType(type, value)).toThrow(message));

  test('says when it is the result that is wrong', () => {
    expect(() => toyCall('createImage', {}, { result: 'OK' })).toThrow("createImage's result must be an integer");
  });

  test.each([{ frame: -1 }, { thread: 0.5 }, { number: Infinity }])('refuses the place %o', (place) => {
    expect(() => toyCall('draw').at(place)).toThrow('must be an integer from 0 up');
  });
});

describe('changing a call', () => {
  const place = { number: 7, frame: 2, thread: 1, setup: true, endsFrame: false };

  test('with() replaces the named arguments in a copy, and keeps the rest', async () => {
    const [call] = await reread([toyCall('createImage', { image: 3, info: { usage: 1 } }, { ...place, result: -4 })]);
    expect(call.with({ image: 4 })).toMatchObject({ ...place, result: -4, args: { image: 4, info: { usage: 1n } } });
    expect(call.args.image).toBe(3);
    expect(() => call.with({ imgae: 4 })).toThrow('createImage has no member "imgae"');
  });

  test('at() changes only what it is given', () => {
    const moved = toyCall('draw', { count: 5 }, place).at({ number: null, frame: 0 });
    expect(moved).toMatchObject({ ...place, number: null, added: true, frame: 0, args: { count: 5 } });
  });

  test('a spread copy is refused with the fix', async () => {
    await expect(traceToBytes([{ ...toyCall('draw') }])).rejects.toThrow('call.with');
  });
});

describe('calls from several schemas', () => {
  const other = (signature) => new Schema([{ kind: 'command', api: 'other', id: 0, ...signature }]);

  test('share a trace when their ids collide', async () => {
    const [foreign] = await reread([
      createCall(other({ name: 'wait', params: fields({ ns: 'u64' }) }), 'wait', { ns: 5 }),
    ]);
    const calls = [toyCall('draw', { count: 1 }), foreign, toyCall('present'), foreign];
    expect((await reread(calls)).map(callToJson)).toEqual(calls.map(callToJson));
  });

  test('share a trace when a signature differs only in how its JSON is spelled', async () => {
    const params = [{ type: 'u32', out: false, name: 'count' }];
    const calls = [toyCall('draw', { count: 1 }), createCall(other({ name: 'draw', params }), 'draw', { count: 2 })];
    expect((await reread(calls)).map((call) => call.args.count)).toEqual([1, 2]);
  });

  test('are refused when they lay out one name in two ways', async () => {
    const asUnion = SIGNATURES.map((each) => (each.name === 'Node' ? { ...each, kind: 'union' } : each));
    const calls = [toyCall('walk'), createCall(new Schema(asUnion), 'walk', {})];
    await expect(traceToBytes(calls)).rejects.toThrow('describe Node in two ways');
  });

  test('are refused when no reader would accept a signature', async () => {
    const call = createCall(other({ name: 'my-call', params: [] }), 'my-call', {});
    await expect(traceToBytes([call])).rejects.toThrow('"my-call" cannot be stored');
  });
});

describe('a call log', () => {
  test('gives back the calls put in it', async () => {
    const upload = toyCall('upload', { first: filled(2000, 1) }, { setup: true, thread: 3 });
    const calls = await reread([upload, ...toyFrames([...Array(30).keys()])]);
    const log = new CallLog();
    for (const call of calls) log.push(call);
    expect([...log].map(callToJson)).toEqual(calls.map(callToJson));
    expect(await log.get(0).args.first.read()).toEqual(filled(2000, 1));
  });

  test('refuses an index past its end', () => expect(() => new CallLog().get(0)).toThrow(RangeError));
});

describe('piped calls', () => {
  test('have their signature and bulk data just before them', async () => {
    const calls = [toyCall('upload', { first: filled(1024, 5) }, { number: 8 }), toyCall('draw', {}, { number: 9 })];
    const expected = part([
      record(7, filled(1024, 5)),
      json(1, { kind: 'command', id: 2, name: 'upload' }),
      position(0, 0),
      record(4, [0, 8, 0]),
      record(34, [1, 0]),
      json(1, { kind: 'command', id: 0, name: 'draw' }),
      draw(0),
    ]);
    expect(await piped(calls)).toEqual([expected]);
  });

  test('come in chunks, so that memory stays bounded', async () => {
    const calls = Array(10).fill(toyCall('upload', { first: filled(200_000, 1) }));
    expect(await piped(calls)).toHaveLength(5);
  });
});
