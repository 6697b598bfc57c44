import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameSpecError, parseFrameSpec } from '../../framespec/src/index.js';
import { modelledSpec, nearSpec } from '../../framespec/test/spec-texts.js';

const NATIVE = process.env.CARBON_NATIVE_DIR ?? fileURLToPath(new URL('../build/native', import.meta.url));
const FRAMES = [...Array(140).keys()];

function probe(texts, frames = FRAMES) {
  const input = texts.map((text) => `${Buffer.from(text).toString('hex')}\n`).join('');
  const options = { input, encoding: 'utf8', timeout: 60_000, maxBuffer: 2 ** 26 };
  return execFileSync(join(NATIVE, 'frame-spec-probe'), frames.map(String), options).trimEnd().split('\n');
}

function answerInTypeScript(text) {
  try {
    const spec = parseFrameSpec(text);
    const marks = FRAMES.map((frame) => Number(spec.has(frame)));
    for (const { first, last } of spec.segments()) {
      if (first >= marks.length) break;
      marks[first] |= 2;
      if (last < marks.length) marks[last] |= 4;
    }
    return `${spec.last === Infinity ? 2n ** 64n - 1n : spec.last} ${marks.join('')}`;
  } catch (error) {
    if (!(error instanceof FrameSpecError)) throw error;
    return error.message.split('\n')[0];
  }
}

function expectAgreement(texts) {
  const native = probe(texts);
  const answers = texts.map((text, at) => ({ text, native: native[at], typeScript: answerInTypeScript(text) }));
  expect(answers.filter((answer) => answer.native !== answer.typeScript).slice(0, 3)).toEqual([]);
}

test('C++ and TypeScript find the same frames and segments in valid specs', () => {
  expectAgreement(fc.sample(modelledSpec, { seed: 1, numRuns: 2000 }).map(({ text }) => text));
});

test('C++ and TypeScript accept the same texts, and refuse the rest with the same message', () => {
  expectAgreement(fc.sample(nearSpec, { seed: 1, numRuns: 10_000 }));
});

test('C++ and TypeScript take the same characters as spaces, quotes, dashes and ellipses', () => {
  const codes = [...Array(0x3100).keys(), 0xfeff];
  expectAgreement(codes.map((code) => `0,2${String.fromCodePoint(code)},9`));
});

test('C++ counts frames past 32 bits', () => {
  expect(probe(['10-14,20...'], [9e15, 9e15 + 2, 9e15 + 4, 9e15 + 5])).toEqual([`${2n ** 64n - 1n} 3150`]);
});

test('C++ refuses bytes that are not UTF-8 at their column', () => {
  const endings = [[0x85], [0xa0], [0xe2, 0x80], [0xc0, 0xac], [0xff]];
  const answers = probe(endings.map((bytes) => Buffer.from([...Buffer.from('0,2'), ...bytes])));
  expect(answers).toEqual(endings.map(() => expect.stringMatching(/^column 4 /)));
});
