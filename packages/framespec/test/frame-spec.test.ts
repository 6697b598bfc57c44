import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FrameSpecError, parseFrameSpec } from '../src/index.js';
import { HORIZON, modelledSpec, nearSpec } from './spec-texts.js';

const RUNS = { seed: 1, numRuns: 1000 };

function firstSegments(text, most) {
  const found = [];
  for (const { first, last } of parseFrameSpec(text).segments()) {
    if (found.length === most) return [...found, 'more'].join(' ');
    found.push(first === last ? first : `${first}-${last}`);
  }
  return found.join(' ');
}

function errorOf(text) {
  try {
    parseFrameSpec(text);
  } catch (error) {
    return error;
  }
}

describe("PVRCarbon's examples", () => {
  test.each([
    ['10', '10'],
    ['10,14', '10 14'],
    ['10-14', '10-14'],
    ['10-14,15-19', '10-14 15-19'],
    ['10-14,20…,100', '10-14 20-24 30-34 40-44 50-54 60-64 70-74 80-84 90-94 100'],
    ['0,2…,10', '0 2 4 6 8 10'],
  ])('%s is %s', (text, segments) => expect(firstSegments(text, 20)).toBe(segments));

  test.each([
    ['10-14,…', '10-14 15-19 20-24 more'],
    ['10-14,20…', '10-14 20-24 30-34 more'],
    ['50-99,150…', '50-99 150-199 250-299 more'],
    ['0,2…', '0 2 4 more'],
  ])('%s never ends', (text, segments) => {
    expect(firstSegments(text, 3)).toBe(segments);
    expect(parseFrameSpec(text).last).toBe(Infinity);
  });
});

describe('segments', () => {
  test.each([
    ['a frame inside a repeat cuts it short', '80-84,90...,102', '80-84 90-94 100-102'],
    ['a frame between repeats stands alone', '80-84,90...,97', '80-84 90-94 97'],
    ['a range ends a repetition and stands alone', '44,46...,50-60', '44 46 48 50-60'],
    ['a range cuts short the repeat it starts in', '80-84,90...,92-99', '80-84 90-91 92-99'],
    ['the end of one repetition may start the next', '0,2...,6,16...,36', '0 2 4 6 16 26 36'],
    ['only the last range repeats', '0-1,10-12,...,18', '0-1 10-12 13-15 16-18'],
    ['a period below the width gives sliding windows', '0-3,2...,6', '0-3 2-5 4-6 6'],
    ['unordered elements are sorted', '30,10', '10 30'],
    ['overlapping ranges stay apart', '15-25,10-20', '10-20 15-25'],
    ['equal segments come once', '5,5-5,7-,7-', '5 7-Infinity'],
    ['all is one segment', 'all', '0-Infinity'],
    ["vktrace's trim range is a range", 'frames-3-8', '3-8'],
    ["vktrace's count is the frames spanned", '5-8-3', '5 8 11'],
    ["vktrace's count of 0 is endless", '5-0-10', '5 15 25 35 45 55 65 75 more'],
  ])('%s', (_, text, segments) => expect(firstSegments(text, 8)).toBe(segments));

  test('match a model that lists them all', () => {
    fc.assert(
      fc.property(modelledSpec, ({ text, segments }) => {
        const spec = parseFrameSpec(text);
        const near = HORIZON - 20;
        const found = [];
        for (const { first, last } of spec.segments()) {
          if (first > near) break;
          found.push(`${first},${last}`);
        }
        const sorted = segments.filter(([first]) => first <= near).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
        expect(found).toEqual([...new Set(sorted.map(String))]);
        const frames = [...Array(near).keys()];
        const chosen = frames.filter((frame) => segments.some(([first, last]) => first <= frame && frame <= last));
        expect(frames.filter(spec.has).join()).toBe(chosen.join());
        const last = Math.max(...segments.flat());
        expect(spec.last).toBe(last > near ? Infinity : last);
      }),
      RUNS,
    );
  });
});

describe('has', () => {
  test('answers for a distant frame without walking to it', () => {
    expect([9e15 + 4, 9e15 + 5].map(parseFrameSpec('10-14,20...').has)).toEqual([true, false]);
  });

  test('is false for what is no frame', () => {
    expect([-1, 0.5, Number.NaN, Infinity].some(parseFrameSpec('all').has)).toBe(false);
  });
});

describe('spelling', () => {
  test.each([
    '10-14,20,...,102',
    '10-14,20…102',
    ' 10 - 14 , 20 ... , 102\r\n',
    '“10–14,\u00a020…,102”',
    "\ufeff'010\u221214,20...,102'",
    'FRAMES-10-14,20...,102',
  ])('%j prints in plain form', (text) => expect(String(parseFrameSpec(text))).toBe('10-14,20...,102'));

  test('any text is refused with a column in it, or prints to text with the same meaning', () => {
    let accepted = 0;
    fc.assert(
      fc.property(nearSpec, (text) => {
        const error = errorOf(text);
        if (error) return error instanceof FrameSpecError && error.column >= 1 && error.column <= [...text].length + 1;
        accepted++;
        const printed = String(parseFrameSpec(text));
        expect(firstSegments(printed, 50)).toBe(firstSegments(text, 50));
        expect(String(parseFrameSpec(printed))).toBe(printed);
      }),
      RUNS,
    );
    expect(accepted).toBeGreaterThan(100);
  });
});

describe('errors', () => {
  test.each([
    ['', 1, 'expected a frame number'],
    ['-5', 1, 'expected a frame number'],
    ['10,,20', 4, 'expected a frame number'],
    ['10,', 4, 'expected a frame number'],
    ['0,2...,...', 8, 'expected a frame number'],
    ['1 000', 3, 'expected a comma'],
    ['10..20', 3, 'three dots'],
    ['“20–10”', 5, 'write 10-20'],
    ['10...', 3, 'a range or two frames'],
    ['10-,...', 5, 'a range or two frames'],
    ['0,2...,10...', 10, 'a range or two frames'],
    ['10,5...', 4, 'a frame after 10'],
    ['5,5...', 3, 'a frame after 5'],
    ['10-14,20...,17', 13, 'cannot end before frame 20'],
    ['5-8-0', 5, 'at least 1'],
    ['frames-5', 9, 'frames-10-14'],
    ['1,9007199254740992', 3, 'largest frame number'],
    ['2-9007199254740991-1', 3, 'largest frame number'],
  ])('%j is refused at column %i', (text, column, cause) => {
    expect(errorOf(text)).toMatchObject({ column, message: expect.stringContaining(cause) });
  });

  test('a caret marks the fault, however long the text', () => {
    for (const text of ['10,x', `${'1,\n'.repeat(500)}x${',2'.repeat(500)}`]) {
      const [, shown, caret] = errorOf(text).message.split('\n');
      expect(shown[caret.indexOf('^')]).toBe('x');
      expect(shown.length).toBeLessThan(80);
    }
  });

  test('control characters are not echoed', () => {
    expect(errorOf('1,\x1b[2J').message).not.toContain('\x1b');
  });
});
