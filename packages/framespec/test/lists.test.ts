import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFrameSpec } from '../src/index.js';
import { absentFramesWarning, joinFrameSpecs, listAbsentFrames } from '../src/internal/lists.js';

const SPECS = [
  '3',
  '10-14',
  '0,2...',
  '0,2...,10',
  '20-24,...',
  '10-14,20...,102',
  '5-8-3',
  '50-',
  '7,1',
  '1,4...,9-12',
];

test('two specs join into one that has the frames of both', () => {
  const spec = fc.constantFrom(...SPECS);
  fc.assert(
    fc.property(spec, spec, (one, other) => {
      fc.pre(!one.endsWith('...') || !other.endsWith('...'));
      const [a, b, both] = [one, other, joinFrameSpecs(one, other)].map(parseFrameSpec);
      for (let frame = 0; frame < 130; frame++) expect(both.has(frame)).toBe(a.has(frame) || b.has(frame));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('two endless repetitions are refused, since one would end the other', () => {
  expect(() => joinFrameSpecs('0,2...', '1,6...')).toThrow(/only one repetition can be endless/);
});

test.each([
  ['13,70', 'frame 70', 'frame 70'],
  ['3,70,20,80-90', 'frames 3, 70, 80-90', 'frames 3, 70, 80-90'],
  ['5-70', 'frames 5-9, 60-70', undefined],
  ['20,100-', 'frames 100-', 'frames 100-'],
  ['10-14,20...,84', 'frames 60-84', 'frames 60-84'],
  ['55-64,...,84', 'frames 60-84', 'frames 65-84'],
  ['0,100...', 'frames 0-', 'frames 0-'],
  ['all', undefined, undefined],
  ['0,2...', undefined, undefined],
  ['10-59', undefined, undefined],
])('of %s, frames 10-59 lack %s, and the whole of %s', (spec, absent, whole) => {
  expect([false, true].map((only) => listAbsentFrames(spec, { first: 10, last: 59 }, only))).toEqual([absent, whole]);
});

test('the calls of a trace with no frames count as frame 0', () => {
  const none = { first: null, last: null };
  expect(absentFramesWarning('0', none)).toBeUndefined();
  expect(absentFramesWarning('0,1', none)).toBe('the trace lacks frame 1: it has no whole frame');
});

test.each([
  ['10..20', '10-20'],
  ['10...20', '10-20'],
  ['20 .. 10', '10-20'],
  ['10..', '10-'],
])('the hint for %s is %s', (text, hint) => {
  expect(() => parseFrameSpec(text)).toThrow(`write ${hint}\n`);
});
