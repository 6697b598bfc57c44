import fc from 'fast-check';
import { expect, test } from 'vitest';
import { callFromJson, callToJson, callToText, createCall, printCalls, Schema } from '../src/index.js';
import { comparable, generatedCall } from './generated-calls.js';
import { reread } from './read-back.js';
import { callOfType, filled, TOY, toyCall } from './toy-api.js';

async function printed(calls, style) {
  let text = '';
  for await (const chunk of printCalls(calls, style)) text += Buffer.from(chunk);
  return text;
}

test('any call comes back from its JSON with the same values', async () => {
  await fc.assert(
    fc.asyncProperty(generatedCall, async ({ signatures, args, result }) => {
      const schema = new Schema(signatures);
      const made = createCall(schema, 'generated', args, { result, number: 4, frame: 2, thread: 1, endsFrame: true });
      const back = callFromJson(schema, JSON.parse(await printed([made], 'json-data')));
      expect(await comparable([back.args, back.result])).toEqual(await comparable([args, result]));
      expect(callToText(back)).toBe(callToText(made));
      expect(back.endsFrame).toBe(true);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('any 32-bit float reads back from its shortest text', () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.float({ noNaN: true }),
        fc.noBias(fc.nat()).map((n) => Math.fround(n / 99_991)),
      ),
      (value) => {
        const text = /value: (.*)\)/.exec(callToText(callOfType('f32', value, [])))[1];
        expect(Math.fround(Number(text))).toBe(value);
        expect(text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '').length).toBeLessThanOrEqual(9);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test('values are the same before and after their decoders are compiled', async () => {
  const info = { next: [{ $type: 'Tint', colour: { packed: 7 } }], usage: 3n, sizes: [1, 2] };
  const calls = await reread(Array(200).fill(toyCall('createImage', { image: 1, info }, { result: -4 })));
  for (const call of calls) expect([call.args, call.result]).toEqual([{ image: 1, info: { sType: 0, ...info } }, -4]);
});

test('long output comes in chunks of whole lines, with bulk data in order', async () => {
  const calls = [0, 1, 2].flatMap((at) => [
    toyCall('upload', { first: filled(300_000 + at, at) }),
    toyCall('draw', { count: at }),
  ]);
  const lines = (await printed(await reread(calls), 'json-data'))
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.map(({ args }) => args.count ?? Buffer.from(args.first.base64, 'base64').length)).toEqual([
    300_000, 0, 300_001, 1, 300_002, 2,
  ]);
  expect(await printed(calls, 'json')).toBe(calls.map((call) => `${callToJson(call)}\n`).join(''));
});

test('a line typed by hand is an added call where the last one left off', () => {
  const before = toyCall('present', {}, { number: 1, frame: 4, thread: 2, endsFrame: true });
  const line = { name: 'createImage', args: { image: '12', info: { usage: 'READ | 0x10' } }, result: 'LOST' };
  expect(callToText(callFromJson(TOY, line, before))).toBe(
    'added f5 t2 createImage(image: Image#12, info: {sType: IMAGE_INFO, next: [], usage: READ|0x10, sizes: null}) = LOST',
  );
});

test.each([
  [{ name: 'drwa' }, 'there is no command named "drwa"'],
  [{ name: 'draw', arguments: {} }, 'a call has no member "arguments"'],
  [{ name: 'draw', frame: -1 }, "a call's frame must be an integer from 0 up"],
  [{ name: 'draw', setup: 'no' }, "a call's setup must be true or false"],
  [{ name: 'draw', args: { cuont: 1 } }, 'draw has no member "cuont"'],
  [{ name: 'draw', args: { count: 1.5 } }, 'draw.count must be an integer'],
  [{ name: 'upload', args: { first: { size: 5 } } }, 'upload.first must be {"base64": …}'],
  [{ name: 'upload', args: { first: { base64: '*' } } }, 'upload.first.base64 is not valid base64'],
  [{ name: 'createImage', args: { info: { usage: 'READ|RITE' } } }, 'info.usage must be a value of Usage, not "RITE"'],
  [{ name: 'createImage', args: { info: { usage: 2 ** 63 } } }, 'info.usage must be an integer'],
  [{ name: 'createImage', args: { info: { sType: 'OTHER' } } }, 'info.sType must be IMAGE_INFO'],
  [{ name: 'createImage', result: 'GONE' }, "createImage's result must be a value of Status"],
])('the mistake in %j is named', (line, message) => {
  expect(() => callFromJson(TOY, line)).toThrow(message);
});
