import fc from 'fast-check';
import { expect, test } from 'vitest';
import { callToText, streamOfBatches } from '../src/index.js';
import { CallLog, CallRun, firstHandle, runsOf } from '../src/internal/calls.js';
import { packPart } from '../src/pack-part.js';
import { readHeader } from '../src/part.js';
import { RecordCursor } from '../src/record-cursor.js';
import { draw, META, metaPart, name, openEntries, part, position, present, record, varint } from './raw-parts.js';
import { collect, piped } from './read-back.js';
import { fields, SIGNATURES } from './toy-api.js';

const onImage = (id, name) => ({ kind: 'command', name, id, api: 'toy', params: fields({ image: 'Image', n: 'u32' }) });
const SCHEMA = [...SIGNATURES, onImage(5, 'paint'), onImage(300, 'smear'), onImage(6, 'burn')];
const joins = ({ name }) => name !== 'burn';

const steps = fc.array(
  fc.record({ id: fc.constantFrom(5, 5, 5, 300, 300, 6, 0, 1), image: fc.constantFrom(200, 200, 200, 200, 328, 72) }),
  { maxLength: 60, size: 'max' },
);

test('a narrowed run holds only joining calls on one object, and a log gives them back', async () => {
  let longest = 0;
  const check = async (given) => {
    const records = given.map(
      ({ id, image }, at) => [draw(image), present][id] ?? record(32 + id, [...varint(image), at]),
    );
    const trace = await openEntries({
      [META]: metaPart(undefined, SCHEMA),
      [name('calls', 0, 0)]: part([position(0, 0), ...records]),
    });
    const [log, expanded] = [new CallLog(), []];
    for (const item of (await collect(runsOf(trace.calls(), { joins }))).flat()) {
      if (!(item instanceof CallRun)) {
        log.push(item);
        expanded.push(item);
        continue;
      }
      log.pushRun(item);
      expanded.push(...item.calls());
      longest = Math.max(longest, item.count);
      for (const call of [item.after, ...item.calls()]) {
        expect([call.name, firstHandle(call)]).toEqual([expect.stringMatching(/paint|smear/), item.after.args.image]);
      }
    }
    const expected = (await collect(trace.calls())).map(callToText);
    expect([expanded.map(callToText), [...log].map(callToText)]).toEqual([expected, expected]);
  };
  await fc.assert(fc.asyncProperty(steps, check), { seed: 1, numRuns: 150 });
  expect(longest).toBeGreaterThan(2);
});

test('piping reuses the memory of packed parts, and still gives each call its own bytes', async () => {
  const [entries, CALLS_IN_PART] = [{ [META]: metaPart() }, 70_000];
  for (let turn = 0; turn < 8; turn++) {
    const id = { kind: 'calls', stream: turn % 2, index: turn >> 1 };
    const draws = Array.from({ length: CALLS_IN_PART }, (_, at) => draw(128 + ((at + turn * 1000) % 9000)));
    const packed = packPart({ id }, new Uint8Array(part([position(turn * CALLS_IN_PART, id.stream), ...draws])));
    expect(readHeader(packed).unpacked).toBeGreaterThan(0);
    entries[name('calls', id.stream, id.index)] = packed;
  }
  const calls = (await openEntries(entries)).calls();
  // Chunks may break in other places, and so start with other records.
  const drawn = async (stream) => (await piped(stream)).flatMap((chunk) => drawsIn(chunk));
  const [borrowed, owned] = [await drawn(calls), await drawn(streamOfBatches(calls.batches))];
  expect(borrowed.length).toBe(8 * CALLS_IN_PART);
  expect(borrowed.every((count, at) => count === owned[at])).toBe(true);
});

function drawsIn(chunk) {
  const counts = [];
  for (const cursor = new RecordCursor(chunk); cursor.nextRecord(); )
    if (cursor.tag === 32) counts.push(cursor.varint());
  return counts;
}
