import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { callToJson, callToText, TraceError, traceFromBytes, traceToBytes } from '../src/index.js';
import { openTrace } from '../src/node.js';
import { comparable, generatedCall } from './generated-calls.js';
import { CALLS, META, metaPart, openEntries, part, position, record, recording } from './raw-parts.js';
import { scratch } from './scratch.js';
import { filled, toyCall, toyFrames } from './toy-api.js';

const RUNS = { seed: 1, numRuns: 500 };

const BUNDLE = await traceToBytes([
  toyCall(
    'createImage',
    { info: { sizes: [1], next: [{ $type: 'Tint', colour: { floats: [1, 2] } }] } },
    { setup: true },
  ),
  toyCall('upload', { first: filled(1024, 1), second: filled(3, 2) }),
  toyCall('label', { text: 'name' }),
  ...toyFrames([0, 1]),
]);

const edits = fc.record({
  changes: fc.array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x39, 0x80, 0xff))), {
    minLength: 1,
    maxLength: 3,
  }),
  cut: fc.option(fc.noBias(fc.nat()), { freq: 2 }),
});

function edited(original, { changes, cut }) {
  const bytes = Uint8Array.from(original);
  for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
  return cut % 4 === 1 ? bytes.subarray(0, cut % bytes.length) : bytes;
}

/** Does all that a user can with a trace. It gives what was read, or undefined after a TraceError or a reported loss. */
async function useFully(opening) {
  let trace: Awaited<typeof opening>;
  try {
    trace = await opening;
    const seen = [];
    for (const frames of [undefined, { first: 1, last: 1 }]) {
      for await (const call of trace.calls(frames)) {
        seen.push(callToText(call), JSON.parse(callToJson(call)), await comparable(call.args));
      }
    }
    return trace.info.loss ? undefined : seen;
  } catch (error) {
    if (!(error instanceof TraceError)) throw error;
  } finally {
    await trace?.close();
  }
}

test.each([
  ['a recording', recording()],
  ['a written trace', unzipSync(BUNDLE)],
])('changed entries of %s read, or give a TraceError', async (_, entries) => {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(entries)), edits, async (file, edit) => {
      outcomes.add(typeof (await useFully(openEntries({ ...entries, [file]: edited(entries[file], edit) }))));
    }),
    RUNS,
  );
  expect(outcomes.size).toBe(2);
});

test.each([0, 6])('a changed zip of level %i reads as before, or says that it is damaged', async (level) => {
  const [zip, path] = [zipSync(unzipSync(BUNDLE), { level, mtime: '2001-01-01' }), scratch()];
  const whole = await useFully(traceFromBytes(zip));
  await fc.assert(
    fc.asyncProperty(edits, async (edit) => {
      const bytes = edited(zip, edit);
      writeFileSync(path, bytes);
      expect((await useFully(openTrace(path))) ?? whole).toEqual(whole);
      expect((await useFully(traceFromBytes(bytes))) ?? whole).toEqual(whole);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 2 },
  );
});

test('any bytes under any signature read, or give a TraceError', async () => {
  const bytes = fc.array(fc.oneof(fc.nat(3), fc.nat(255)), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(generatedCall, bytes, async ({ signatures }, payload) => {
      await useFully(
        openEntries({ [META]: metaPart({}, signatures), [CALLS]: part([position(0, 0), record(32, payload)]) }),
      );
    }),
    RUNS,
  );
});
