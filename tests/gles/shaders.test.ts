import { replay } from '@pvrcbn/native-capture/node';
import { beforeAll, expect, it } from 'vitest';
import { expectCutReplays } from '../trim/cuts.js';
import { callsIn, recordCase } from './recorded.js';

let trimmed: string;
beforeAll(async () => {
  trimmed = (await expectCutReplays(await recordCase('shared-blocks', { frames: 2 }), 1, 1)).path;
});

/** Replays the trim with some text of its shaders replaced, as if another driver had read it so. */
async function problemsWith(text: string, replacement: string, check = false) {
  const calls = (await callsIn(trimmed)).map((call) =>
    call.name === 'glShaderSource'
      ? call.with({ string: call.args.string.map((each) => each.replace(text, replacement)) })
      : call,
  );
  return (await replay(calls, { offscreen: true, check })).problems.map(({ kind, text }) => `${kind}: ${text}`);
}

it.each([
  ['float red;', 'vec4 spare; float red;', /in a uniform block has the offset \d+ here, and had \d+/],
  [
    'layout(shared, binding = 0) uniform Near { float red; float green[2]; }',
    'layout(shared) uniform Near { float red; float green[3], more; }',
    undefined,
  ],
  ['layout(packed', 'layout(std140', /turn in a storage block has the offset 16 here, and had 8/],
])('says whether the members of a block have moved, when "%s" becomes "%s"', async (text, replacement, expected) => {
  const moved = (problems: string[]) => problems.filter((problem) => problem.includes('will read other bytes'));
  const [plain, checked] = [await problemsWith(text, replacement), await problemsWith(text, replacement, true)];
  if (!expected) return expect([plain, checked]).toEqual([[], []]);
  expect(plain).toEqual([expect.stringMatching(expected)]);
  expect([plain[0], ...moved(checked)].map((problem) => problem.split(':')[0])).toEqual(['warning', 'error']);
});

it('gives the compile log of a shader that does not compile', async () => {
  const [first] = await problemsWith('vec4(red,', 'vec4(rouge,');
  expect(first).toMatch(/^error: .*its fragment shader does not compile: \d+:\d+\(\d+\): error: `rouge' undeclared/);
});
