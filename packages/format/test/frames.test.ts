import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { callToJson, traceToBytes } from '../src/index.js';
import { CALLS, openEntries } from './raw-parts.js';
import { collect, reread, throughBundle } from './read-back.js';
import { toyCall, toyFrames } from './toy-api.js';

const numbersIn = async (trace, first, last) =>
  (await collect(trace.calls({ first, last }))).map((call) => call.number);

/** Calls as any transform may leave them: with gaps, added calls, several threads, and frames that lost their end. */
const transformed = fc
  .array(
    fc.record({
      skipped: fc.constantFrom(0, 0, 0, 1, 5),
      added: fc.boolean(),
      thread: fc.nat(2),
      setup: fc.constantFrom(false, false, false, true),
      endsFrame: fc.boolean(),
    }),
    { maxLength: 30, size: 'max' },
  )
  .map((steps) => {
    let [number, frame] = [0, 0];
    return steps.map(({ skipped, added, ...place }, count) => {
      number += skipped + 1;
      frame += skipped;
      const call = toyCall('draw', { count }, { ...place, number: added ? null : number, frame });
      if (place.endsFrame) frame++;
      return call;
    });
  });

test('every call keeps its place, also when only some are copied on', async () => {
  await fc.assert(
    fc.asyncProperty(transformed, fc.nat(), async (calls, mask) => {
      const read = await reread(calls);
      expect(read.map(callToJson)).toEqual(calls.map(callToJson));
      const some = read.filter((_, at) => mask & (1 << at));
      expect((await reread(some)).map(callToJson)).toEqual(some.map(callToJson));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('seeking gives what filtering all calls gives', async () => {
  await fc.assert(
    fc.asyncProperty(transformed, fc.nat(30), fc.constantFrom(0, 1, 4, Infinity), async (calls, first, more) => {
      const last = first + more;
      const sought = await collect((await throughBundle(calls)).calls({ first, last }));
      const wanted = calls.filter((call) => !call.setup && call.frame >= first && call.frame <= last);
      expect(sought.map(callToJson)).toEqual(wanted.map(callToJson));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a set-up counts as no frame, and frames keep their original numbers', async () => {
  const setup = toyFrames([4]).map((call) => call.at({ setup: true }));
  const { info } = await throughBundle([...setup, ...toyFrames([10, 11])], { properties: () => ({ note: 'cut' }) });
  expect(info).toMatchObject({
    frames: { first: 10, last: 11, count: 2 },
    calls: 9,
    setupCalls: 3,
    complete: true,
    apis: ['toy'],
    callsByName: { draw: 6, present: 3 },
    properties: { note: 'cut' },
  });
});

test('a trace without calls has no frames', async () => {
  const trace = await throughBundle([]);
  expect(trace.info).toMatchObject({ frames: { first: null, last: null, count: 0 }, calls: 0, complete: true });
  expect(await collect(trace.calls())).toEqual([]);
});

test('seeking reads no part before the frame', async () => {
  const text = 'x'.repeat(2 ** 20);
  const calls = [...Array(10).keys()].map((frame) =>
    toyCall('label', { text }, { number: frame, frame, endsFrame: true }),
  );
  const { [CALLS]: _, ...later } = unzipSync(await traceToBytes(calls));
  const trace = await openEntries(later);
  expect(await numbersIn(trace, 6, 8)).toEqual([6, 7, 8]);
  await expect(numbersIn(trace, 0, 0)).rejects.toThrow(`${CALLS} is missing`);
});

test('two streams of one trace may be read at once', async () => {
  const trace = await throughBundle(toyFrames([...Array(1000).keys()]));
  const [early, late] = await Promise.all([numbersIn(trace, 0, 499), numbersIn(trace, 500, Infinity)]);
  expect([...early, ...late]).toEqual([...Array(3000).keys()]);
});
