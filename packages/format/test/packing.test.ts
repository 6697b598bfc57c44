import { readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { callToText, TraceError } from '../src/index.js';
import { bundleParts, extractBundle } from '../src/node.js';
import { packPart } from '../src/pack-part.js';
import { summarisePart } from '../src/part-summary.js';
import { unpackPart } from '../src/unpack-part.js';
import { CALLS, draw, META, metaPart, openEntries, part, position, present, record } from './raw-parts.js';
import { collect, readPath } from './read-back.js';
import { scratch, scratchFolder } from './scratch.js';

const plain = (bytes) => new Uint8Array(bytes);
const packed = (bytes) => packPart(summarisePart({ kind: 'calls', stream: 0, index: 0 }, bytes), bytes);

/** A part whose body is already in the packed form. */
function packedPart(body, unpackedSize) {
  const bytes = part([body]);
  bytes.writeUInt32LE(unpackedSize, 24);
  return bytes;
}

// The example in docs/format.md.
const EXAMPLE = [4, 0, 1, 1, 1, 4, 3, 3, 0, 0, 1, 3, 3, 2, 32, 5, 1, 5, 5, 1, 1];

test("the specification's example reads as it says", async () => {
  const trace = await openEntries({ [META]: metaPart(), [CALLS]: packedPart(EXAMPLE, 77) });
  expect((await collect(trace.calls())).map(callToText)).toEqual(
    [0, 1, 2].map((at) => `${at} f0 t0 draw(count: ${5 + at})`),
  );
});

test('any part unpacks to the bytes that it was packed from', () => {
  const kinds = fc.array(
    fc.record({
      tag: fc.oneof(fc.integer({ min: 32, max: 40 }), fc.integer({ min: 32, max: 2 ** 19 })),
      size: fc.oneof({ arbitrary: fc.nat(40), weight: 30 }, fc.nat(200), fc.constantFrom(1019, 1020, 1200)),
      step: fc.nat(300),
    }),
    { minLength: 1, maxLength: 400, size: 'max' },
  );
  let smaller = 0;
  fc.assert(
    fc.property(kinds, (all) => {
      const records = [position(0, 0)];
      for (let at = 0, bytes = 0; bytes < 270_000; at++) {
        const { tag, size, step } = all[(Math.imul(at, at + 1) % 1021) % all.length] ?? all[0];
        const payload = Array.from({ length: size }, (_, offset) =>
          offset % 7 === step % 7 ? (at * step) & 255 : offset & 255,
        );
        bytes += records[records.push(record(tag, payload)) - 1].length;
      }
      const original = plain(part(records, { entered: 3 }));
      const result = packed(original);
      smaller += Number(result.length < original.length);
      expect(Buffer.compare(unpackPart(result), original)).toBe(0);
    }),
    { seed: 1, numRuns: 12 },
  );
  expect(smaller).toBeGreaterThan(8);
});

test('a changed packed part unpacks, or gives a TraceError', () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(EXAMPLE.length - 1), fc.oneof(fc.nat(6), fc.nat(255))), { maxLength: 3 }),
      (changes) => {
        try {
          outcomes.add(
            unpackPart(plain(packedPart(Object.assign([...EXAMPLE], Object.fromEntries(changes)), 77))).length,
          );
        } catch (error) {
          outcomes.add(error.constructor);
        }
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
  expect(outcomes).toEqual(new Set([77, TraceError]));
});

test('a part may not claim to unpack to more than 16 MiB', () => {
  expect(() => unpackPart(packedPart(EXAMPLE, 2 ** 24 + 1))).toThrow('it unpacks to over 16777216 bytes');
});

test('a bundle packs counting calls to almost nothing, and its parts read the same when extracted', async () => {
  const calls = part([position(0, 0), ...Array.from({ length: 70_000 }, (_, at) => draw(at + 2 ** 14)), present]);
  const [folder, bundle, stored, extracted] = [
    scratchFolder({ [META]: metaPart(), [CALLS]: calls }),
    scratch(),
    scratch(),
    scratch('out'),
  ];
  await bundleParts(folder, bundle);
  await bundleParts(folder, stored, { store: true });
  await extractBundle(bundle, extracted);
  expect(statSync(bundle).size).toBeLessThan(calls.length / 50);
  expect(Buffer.compare(unzipSync(readFileSync(stored))[CALLS], calls)).toBe(0);
  const [before, after] = [await readPath(folder), await readPath(extracted)];
  expect(after.info).toEqual(before.info);
  expect(after.lines.join() === before.lines.join()).toBe(true);
});
