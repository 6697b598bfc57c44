import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { streamOf } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { applyRuns, decodeRuns, diffBytes, encodeRuns, memoryAt, mergeRuns } from '@pvrcbn/transforms';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const NATIVE =
  process.env.CARBON_NATIVE_DIR ?? fileURLToPath(new URL('../../../native-capture/build/native', import.meta.url));
const RUNS = { seed: 1, numRuns: 200 };

const stroke = fc.record({
  at: fc.nat(700),
  length: fc.nat(150),
  value: fc.nat(3),
  step: fc.integer({ min: 1, max: 5 }),
});

/** Successive contents of one memory, each a few strokes away from the last. */
const history = fc
  .tuple(fc.nat(700), fc.array(fc.array(stroke, { maxLength: 6 }), { minLength: 1, maxLength: 5 }))
  .map(([size, steps]) => {
    const states = [new Uint8Array(size)];
    for (const strokes of steps) {
      const next = states.at(-1).slice();
      for (const { at, length, value, step } of strokes) for (let i = 0; i < length; i += step) next[at + i] = value;
      states.push(next);
    }
    return states;
  });

const diffsOf = (states, gap = 0) => states.slice(1).map((state, at) => diffBytes(states[at], state, { gap }));

function applied(before, runs) {
  const copy = before.slice();
  applyRuns(copy, runs);
  return copy;
}

const covered = (runs) => runs.flatMap(({ offset, bytes }) => Array.from(bytes, (_, at) => offset + at));

test('a diff holds exactly the bytes that changed', () => {
  fc.assert(
    fc.property(history, ([before, after]) => {
      const changed = [...after.keys()].filter((at) => before[at] !== after[at]);
      expect(covered(diffBytes(before, after))).toEqual(changed);
    }),
    RUNS,
  );
});

test('applying a diff gives the new contents, and its runs are more than the gap apart', () => {
  fc.assert(
    fc.property(history, fc.nat(9), ([before, after], gap) => {
      const runs = diffBytes(before, after, { gap });
      expect(applied(before, runs)).toEqual(after);
      for (const [at, run] of runs.slice(1).entries()) {
        expect(run.offset - runs[at].offset - runs[at].bytes.length).toBeGreaterThan(gap);
      }
    }),
    RUNS,
  );
});

test('merged diffs act as the diffs do in turn, on any contents, and touch nothing else', () => {
  fc.assert(
    fc.property(history, (states) => {
      const diffs = diffsOf(states);
      const other = new Uint8Array(states[0].length).fill(9);
      expect(applied(other, mergeRuns(...diffs))).toEqual(diffs.reduce(applied, other));
      expect(covered(mergeRuns(...diffs))).toEqual([...new Set(diffs.flatMap(covered))].sort((a, b) => a - b));
    }),
    RUNS,
  );
});

test('a diff survives packing, at offsets past 32 bits', () => {
  fc.assert(
    fc.property(history, ([before, after]) => {
      const runs = diffBytes(before, after).map(({ offset, bytes }, at) => ({ offset: offset + at * 2 ** 33, bytes }));
      expect(decodeRuns(encodeRuns(runs))).toEqual(runs);
    }),
    RUNS,
  );
});

test('malformed runs and unequal sizes are refused', () => {
  const data = new Uint8Array(4);
  expect(() => decodeRuns({ offset: 0, runs: Uint8Array.of(0, 2, 1, 3), data })).toThrow('cover 5 bytes, but it has 4');
  expect(() => decodeRuns({ offset: 0, runs: Uint8Array.of(0, 0x84), data })).toThrow('malformed');
  expect(() => encodeRuns([2, 0].map((offset) => ({ offset, bytes: data })))).toThrow('out of order');
  expect(() => diffBytes(data, new Uint8Array(5))).toThrow('sizes must be equal');
});

test('the recorder makes the same writes as the library', () => {
  const hex = (bytes) => `x${Buffer.from(bytes).toString('hex')}`;
  const cases = fc.sample(fc.tuple(history, fc.nat(70)), { seed: 1, numRuns: 1000 });
  const input = cases.map(([[before, after], gap]) => `${gap} ${hex(before)} ${hex(after)}\n`).join('');
  const native = execFileSync(join(NATIVE, 'byte-diff-probe'), { input, encoding: 'utf8', timeout: 60_000 });
  const expected = cases.map(([[before, after], gap]) => {
    const { offset, runs, data } = encodeRuns(diffBytes(before, after, { gap }));
    return data.length ? `${offset} ${hex(runs)} ${hex(data)};` : '';
  });
  expect(native.split('\n').slice(0, -1)).toEqual(expected);
});

function traceOf(states) {
  const pAllocateInfo = { allocationSize: states[0].length };
  const calls = [vulkan.create('vkAllocateMemory', { pAllocateInfo, pMemory: 7 }, { number: 0 })];
  for (const [at, diff] of diffsOf(states).entries()) {
    const write = encodeRuns(diff);
    const sizes = { runsSize: write.runs.length, dataSize: write.data.length };
    calls.push(vulkan.create('carbonWriteMemory', { memory: 8, data: Uint8Array.of(99) }));
    calls.push(vulkan.create('carbonWriteMemory', { memory: 7, ...write, ...sizes }, { number: at + 1 }));
  }
  return streamOf(calls);
}

test('memoryAt gives the contents after any call, whole or in part', async () => {
  await fc.assert(
    fc.asyncProperty(history, fc.nat(), fc.nat(700), fc.nat(700), async (states, pick, offset, size) => {
      const call = pick % states.length;
      expect(await memoryAt(traceOf(states), { object: 7, call })).toEqual(states[call]);
      expect(await memoryAt(traceOf(states), { object: 7, offset, size })).toEqual(
        states.at(-1).slice(offset, offset + size),
      );
    }),
    RUNS,
  );
});

test('memoryAt names a missing object or call', async () => {
  const calls = traceOf([new Uint8Array(4)]);
  await expect(memoryAt(calls, { object: 3 })).rejects.toThrow('no memory object has the id 3');
  await expect(memoryAt(calls, { object: 7, call: 50 })).rejects.toThrow('no call 50');
});
