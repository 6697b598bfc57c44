import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { callToText, TraceError } from '../src/index.js';
import { bundleParts, openTrace } from '../src/node.js';
import {
  CALLS,
  draw,
  json,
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
} from './raw-parts.js';
import { collect, readPath, reread } from './read-back.js';
import { scratch, scratchFolder } from './scratch.js';
import { filled } from './toy-api.js';

/** Reads parts as a folder and as a bundle, which must agree. */
async function readBothWays(files, frames?) {
  const [folder, bundle] = [scratchFolder(files), scratch()];
  const read = await readPath(folder, frames);
  expect(await bundleParts(folder, bundle)).toEqual(read.info);
  expect(await readPath(bundle, frames)).toEqual(read);
  return read;
}

describe('a recording', () => {
  test('merges its streams by sequence number, and counts frames across them', async () => {
    const { info, lines } = await readBothWays(recording());
    expect(lines).toEqual(RECORDED_LINES);
    expect(info).toMatchObject({ frames: { first: 0, last: 2, count: 3 }, calls: 10, complete: true, unfinished: [] });
  });

  test('seeks by frame, even to the calls after the last frame end', async () => {
    expect((await readBothWays(recording(), { first: 1, last: 1 })).lines).toEqual(RECORDED_LINES.slice(3, 7));
    expect((await readBothWays(recording(), { first: 3, last: 9 })).lines).toEqual(RECORDED_LINES.slice(9));
  });

  test('keeps its numbers, frames, threads and data when written again', async () => {
    const trace = await openTrace(scratchFolder(recording()));
    const calls = await reread(trace.calls());
    expect(calls.map(callToText)).toEqual(RECORDED_LINES);
    expect(await calls[5].args.first.read()).toEqual(filled(2000, 7));
  });

  test('reads in order however its threads interleave and its parts are cut', async () => {
    const step = fc.record({ thread: fc.nat(3), gap: fc.nat(2), ends: fc.boolean(), cut: fc.boolean() });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), fc.nat(8), async (steps, first) => {
        const streams = [[[]], [[]], [[]], [[]]];
        let [sequence, frame] = [-1, 0];
        const expected = steps.map(({ thread, gap, ends, cut }) => {
          sequence += gap + 1;
          if (cut) streams[thread].push([]);
          streams[thread].at(-1).push(position(sequence, thread), ends ? present : draw(0));
          return { number: sequence, thread, frame: ends ? frame++ : frame };
        });
        const parts = streams.flatMap((all, stream) => all.map((each, at) => [name('calls', stream, at), part(each)]));
        const trace = await openEntries({ [META]: metaPart(), ...Object.fromEntries(parts) });
        expect(await collect(trace.calls())).toMatchObject(expected);
        const sought = expected.filter((call) => call.frame >= first && call.frame <= first + 2);
        expect(await collect(trace.calls({ first, last: first + 2 }))).toMatchObject(sought);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('opens by the name of a bundle that has not been made yet', async () => {
    expect((await readPath(scratchFolder(recording()).replace(/\.parts$/, ''))).lines).toEqual(RECORDED_LINES);
  });

  test('takes the latest value of each property', async () => {
    const files = { ...recording({ a: 1, b: 1 }), [name('meta', 0, 1)]: part([json(2, { b: 2, complete: true })]) };
    expect((await readBothWays(files)).info).toMatchObject({ complete: true, properties: { a: 1, b: 2 } });
  });

  test('can be bundled while it grows', async () => {
    const files = recording();
    const last = name('calls', 0, 1);
    const folder = scratchFolder({ [META]: metaPart({}), [CALLS]: files[CALLS], [last]: part([]) });
    const until = new Promise((resolve) => setTimeout(resolve, 100)).then(() => {
      for (const [file, bytes] of Object.entries(files)) if (file !== CALLS) writeFileSync(join(folder, file), bytes);
    });
    const bundle = scratch();
    await bundleParts(folder, bundle, { until });
    expect(await readPath(bundle)).toMatchObject({ lines: RECORDED_LINES, info: { complete: true } });
  });

  test('is read as docs/format.md shows it', async () => {
    const page = readFileSync(new URL('../../../docs/format.md', import.meta.url), 'utf8');
    const [signature, dump, lines] = [...page.split('## An example')[1].matchAll(/```\w+\n(.*?)\n```/gs)].map(
      (block) => block[1],
    );
    const bytes = Buffer.from(dump.replace(/#.*|\s/g, ''), 'hex');
    const signatures = signature.split('\n').map((line) => JSON.parse(line));
    expect((await readBothWays({ [META]: metaPart({}, signatures), [CALLS]: bytes })).lines).toEqual(lines.split('\n'));
  });
});

describe('a killed recorder', () => {
  test('leaves every committed call, and names the one it was in', async () => {
    const { info, lines } = await readBothWays({
      ...recording({}),
      [name('calls', 1, 2)]: part([], { entered: 200, spare: 50 }),
    });
    expect(lines).toEqual(RECORDED_LINES);
    expect(info).toMatchObject({ complete: false, unfinished: [{ name: 'createImage', thread: 1 }] });
    expect(info.loss).toBeUndefined();
  });

  test('was not in a call that only an earlier part names', async () => {
    const files = { ...recording({}), [CALLS]: part([position(0, 0), draw(10)], { entered: 1 }) };
    expect((await readBothWays(files)).info.unfinished).toEqual([]);
  });

  test.each([name('calls', 2, 0), name('calls', 1, 2), name('meta', 0, 1)])(
    'loses nothing by a blank %s',
    async (file) => {
      for (const size of [0, 4096]) {
        const { info, lines } = await readBothWays({ ...recording({}), [file]: filled(size, 0) });
        expect(lines).toEqual(RECORDED_LINES);
        expect(info.loss).toBeUndefined();
      }
    },
  );
});

describe('a loss ends the trace, and is reported', () => {
  const [middle, data] = [name('calls', 0, 1), name('data', 1, 0)];
  const whole = recording();

  test.each([
    ['a missing part', middle, undefined, 3, 5, `${middle} is missing`],
    ['a missing first part', CALLS, undefined, 0, 8, `${CALLS} is missing`],
    ['a part cut short', middle, whole[middle].subarray(0, -3), 5, 4, `${middle}: the record at byte 75 is cut short`],
    ['a foreign part', middle, filled(99, 1), 3, 5, 'header of a Carbon part'],
    ['an emptied last part', name('calls', 0, 2), filled(0, 0), 7, 1, 'header of a Carbon part'],
    ['calls out of order', middle, part([position(4, 0), draw(14), position(3, 0), present]), 5, 4, 'out of order'],
    ['missing data', data, undefined, 5, 5, `${data} is missing`],
    ['data cut short', data, whole[data].subarray(0, 500), 5, 5, `${data} is damaged`],
  ])('%s', async (_, file, bytes, kept, after, cause) => {
    const { info, lines } = await readBothWays({ ...whole, [file]: bytes });
    expect(lines).toEqual(RECORDED_LINES.slice(0, kept));
    expect(info).toMatchObject({
      complete: false,
      calls: kept,
      loss: { calls: after, causes: [expect.stringContaining(cause)] },
    });
  });

  test('a blank part before others, though the recorder was killed', async () => {
    expect((await readBothWays({ ...recording({}), [middle]: filled(0, 0) })).info.loss.calls).toBe(5);
  });
});

describe('versions', () => {
  test('a newer minor version reads, with its longer header, unknown records and extra members', async () => {
    const signature = {
      kind: 'command',
      name: 'draw',
      id: 0,
      api: 'toy',
      params: [{ name: 'count', type: 'u32', unit: 1 }],
      cost: 1,
    };
    const future = { minor: 7, start: 80 };
    const { lines } = await readBothWays({
      [META]: part([record(20, [1, 2]), json(1, signature)], future),
      [CALLS]: part([record(3, [4, 1, 99]), record(31, [255]), draw(1), record(8), draw(2)], future),
      'notes.txt': 'not a part',
    });
    expect(lines).toEqual(['4 f0 t1 draw(count: 1)', '5 f0 t1 draw(count: 2)']);
  });

  test.each([META, CALLS])('a newer major version in %s is refused by name', async (file) => {
    const folder = scratchFolder({ ...recording(), [file]: part([], { major: 2, minor: 3 }) });
    await expect(openTrace(folder)).rejects.toThrow(/format version 2\.3.*upgrade Carbon/);
    await expect(bundleParts(folder, scratch())).rejects.toThrow('format version 2.3');
  });

  test('a newer manifest is refused by name, whatever the other entries are', async () => {
    const manifest = Buffer.from('{"format":"carbon-trace","version":{"major":3,"minor":0}}');
    await expect(openEntries({ 'manifest.json': manifest })).rejects.toThrow('format version 3.0');
  });
});

describe('what cannot be read at all', () => {
  test('damaged signatures are named with their part', async () => {
    const folder = scratchFolder({ ...recording(), [META]: part([record(1, [123])]) });
    await expect(openTrace(folder)).rejects.toThrow(`${folder}: ${META}: a signature is not valid JSON`);
  });

  test('a folder in the place of a part is a TraceError', async () => {
    const folder = scratchFolder(recording());
    mkdirSync(join(folder, name('calls', 5, 0)));
    await expect(openTrace(folder)).rejects.toThrow(TraceError);
  });

  test('a call without a signature fails after the calls before it', async () => {
    const trace = await openEntries({ [META]: metaPart(), [CALLS]: part([position(0, 0), draw(1), record(99)]) });
    const calls = trace.calls()[Symbol.asyncIterator]();
    expect((await calls.next()).value.name).toBe('draw');
    await expect(calls.next()).rejects.toThrow(`${CALLS}: the call at byte 71 has no signature`);
  });
});
