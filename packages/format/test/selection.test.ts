import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { callToJson, callToText, streamOfBatches } from '../src/index.js';
import { CallLog, dataOf, firstHandle } from '../src/internal/calls.js';
import {
  draw,
  META,
  metaPart,
  name,
  openEntries,
  part,
  position,
  present,
  RECORDED_LINES,
  record,
  recording,
  upload,
  uses,
} from './raw-parts.js';
import { collect, piped, throughBundle } from './read-back.js';
import { callOfType, filled, toyCall, toyFrames } from './toy-api.js';

const linesOf = async (trace, selection) => (await collect(trace.calls(selection))).map(callToText);

describe('a selection', () => {
  test('by name keeps the frame numbers, though it skips the calls that end frames', async () => {
    const trace = await openEntries(recording());
    expect(await linesOf(trace, { names: ['draw'] })).toEqual(RECORDED_LINES.filter((line) => line.includes('draw')));
    expect(await linesOf(trace, { names: ['draw'], first: 2, last: 2 })).toEqual(['8 f2 t1 draw(count: 18)']);
  });

  test('costs only the parts that hold it', async () => {
    const trace = await openEntries(recording());
    expect(trace.costOf({ names: ['upload'] })).toBe(recording()[name('calls', 1, 1)].length);
    expect(trace.costOf({ names: ['absent'] })).toBe(0);
    expect(trace.costOf()).toBe(trace.info.bytes.calls);
    expect(trace.info.callsByThread).toEqual({ 0: 6, 1: 4 });
  });

  test('may keep the set-up, or be nothing else', async () => {
    const trace = await throughBundle([toyCall('draw', {}, { setup: true }), ...toyFrames([5, 6])]);
    expect(await linesOf(trace, { setup: true, last: 5 })).toHaveLength(4);
    expect(await linesOf(trace, { setup: true, last: -1 })).toEqual(['added setup t0 draw(count: 0)']);
  });
});

test('the first handle and the bulk data of a call are found without its arguments', () => {
  expect([firstHandle(callOfType('Image', 70_000)), firstHandle(callOfType('u32', 7))]).toEqual([70_000, 0]);
  expect(firstHandle(toyCall('createImage', { image: 4 }))).toBe(0);
  expect(dataOf(toyCall('upload', { first: filled(3, 1), second: filled(5000, 1) })).map(({ size }) => size)).toEqual([
    3, 5000,
  ]);
  expect(dataOf(toyCall('draw'))).toEqual([]);
});

/** Recordings of two threads with long stretches of plain calls, which is what the quick paths are for. */
const recordings = fc
  .array(fc.record({ kind: fc.nat(11), thread: fc.constantFrom(0, 0, 0, 0, 0, 1) }), { maxLength: 80, size: 'max' })
  .map((steps) => {
    const streams = [[], []];
    for (const [at, { kind, thread }] of steps.entries()) {
      const special = [
        present,
        [...uses(0, 0, 67, 2000), ...upload],
        record(35, [0x83, 1, ...filled(130, 97)]),
        record(232, [0, 1, 0]),
      ];
      if (steps[at - 1]?.thread !== thread) streams[thread].push(position(at, thread));
      streams[thread].push(special[kind] ?? draw(at * 50));
    }
    const calls = streams.map((records, stream) => [name('calls', stream, 0), part(records)]);
    return {
      [META]: metaPart(),
      [name('data', 0, 0)]: part([record(7, filled(2000, 7))]),
      ...Object.fromEntries(calls),
    };
  });

test('a trace is piped as the same bytes in runs as call by call', async () => {
  await fc.assert(
    fc.asyncProperty(recordings, fc.constantFrom(undefined, ['draw', 'upload']), async (entries, names) => {
      const calls = (await openEntries(entries)).calls({ names });
      const [inRuns, singly] = await Promise.all([calls, streamOfBatches(calls.batches)].map(piped));
      expect(Buffer.concat(inRuns).toString('hex')).toBe(Buffer.concat(singly).toString('hex'));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('frames and names pass over just the calls that a filter would', async () => {
  await fc.assert(
    fc.asyncProperty(
      recordings,
      fc.nat(4),
      fc.subarray(['draw', 'label', 'present']),
      async (entries, first, names) => {
        const trace = await openEntries(entries);
        const chosen = (await collect(trace.calls())).filter(
          (call) => call.frame >= first && names.includes(call.name),
        );
        expect(await linesOf(trace, { first, names })).toEqual(chosen.map(callToText));
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

test('a log gives back the calls of a trace, whichever are pushed and whenever it is read or sealed', async () => {
  await fc.assert(
    fc.asyncProperty(recordings, fc.infiniteStream(fc.nat(15)), async (entries, choices) => {
      const [log, pushed] = [new CallLog(), []];
      for (const call of await collect((await openEntries(entries)).calls())) {
        const choice = choices.next().value;
        if (choice === 0) continue;
        log.push(choice === 1 ? call.at() : call);
        pushed.push(callToJson(call));
        if (choice === 2) log.seal();
        if (choice === 3) expect(callToJson(log.get(log.length - 1))).toBe(pushed.at(-1));
      }
      expect([...log].map(callToJson)).toEqual(pushed);
    }),
    { seed: 1, numRuns: 100 },
  );
});
