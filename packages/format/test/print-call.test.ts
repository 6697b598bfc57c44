import { expect, test } from 'vitest';
import { callToJson, callToText, createCall, ExactNaN, Schema } from '../src/index.js';
import { callOfType, fields, filled, toyCall } from './toy-api.js';

const textOf = (call) => /take\(value: (.*)\)$/.exec(callToText(call))[1];

test.each([
  ['Status', 0, 'OK', 'OK'],
  ['Status', 77, '77', 77],
  ['Usage', 0, '0', 0],
  ['Usage', 3, 'BOTH', 'BOTH'],
  ['Usage', 2n ** 63n + 17n, 'READ|TOP|0x10', 'READ|TOP|0x10'],
  ['Image', 4, 'Image#4', 4],
  ['Image', 0, 'null', 0],
  ['u64', 2n ** 53n - 1n, '9007199254740991', 2 ** 53 - 1],
  ['i64', -(2n ** 53n), '-9007199254740992', '-9007199254740992'],
  ['f32', 0.1, '0.1', 0.1],
  ['f32', -0, '-0.0', -0],
  ['f64', -Infinity, '-Infinity', '-Infinity'],
  ['f32', new ExactNaN(0xffffffffn), 'NaN(0xffffffff)', 'NaN(0xffffffff)'],
  ['bytes', Uint8Array.of(1, 255), '<01ff>', '01ff'],
  ['data', filled(5000, 0), '<5000 bytes>', { size: 5000 }],
  [{ array: 'string' }, ['a', null], '["a", null]', ['a', null]],
  ['Colour', { packed: 1 }, '{packed: 1}', { packed: 1 }],
  ['chain', [{ $type: 'Marker' }], '[{$type: Marker}]', [{ $type: 'Marker' }]],
  [
    'chain',
    [{ $type: 'ImageInfo' }],
    '[{sType: IMAGE_INFO, usage: 0, sizes: null}]',
    [{ $type: 'ImageInfo', sType: 'IMAGE_INFO', usage: 0, sizes: null }],
  ],
])('case %#: a %j prints as text and as JSON', (type, value, text, json) => {
  const call = callOfType(type, value);
  expect(textOf(call)).toBe(text);
  expect(JSON.parse(callToJson(call)).args.value).toEqual(json);
});

test('a line gives the place, the parameters in their declared order, and the result', () => {
  const call = toyCall('createImage', { image: 2 }, { number: 7, frame: 3, thread: 1, endsFrame: true, result: -4 });
  expect(callToText(call)).toBe('7 f3 t1 createImage(image: Image#2, info: null) = LOST');
  expect(callToJson(call)).toBe(
    '{"number":7,"frame":3,"thread":1,"endsFrame":true,"name":"createImage","args":{"image":2,"info":null},"result":"LOST"}',
  );
});

test('set-up and added calls are marked', () => {
  const call = toyCall('present', {}, { setup: true });
  expect(callToText(call)).toBe('added setup t0 present()');
  expect(JSON.parse(callToJson(call))).toMatchObject({ number: null, setup: true, added: true });
});

test('a null result prints as null', () => {
  const schema = new Schema([{ kind: 'command', name: 'get', id: 0, api: 'toy', params: [], result: 'bytes' }]);
  expect(callToText(createCall(schema, 'get', {}))).toBe('added f0 t0 get() = null');
});

test('a union does not print members that every object inherits', () => {
  const union = { kind: 'union', name: 'Odd', fields: fields({ constructor: 'bytes', plain: 'u8' }) };
  expect(textOf(callOfType('Odd', { plain: 1 }, [union]))).toBe('{plain: 1}');
});

test('control characters and stray bytes stay text', () => {
  const text = 'a\n\x1b[2J\x07\x7f\u009b\u202e\u2028\udcff"';
  const call = toyCall('label', { text });
  expect(callToText(call) + callToJson(call)).toMatch(/^[ -~]+$/);
  expect(JSON.parse(callToJson(call)).args.text).toBe(text);
});
