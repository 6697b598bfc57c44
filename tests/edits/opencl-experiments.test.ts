import { streamOf } from '@pvrcbn/format';
import { replay } from '@pvrcbn/native-capture/node';
import { opencl } from '@pvrcbn/native-capture/opencl';
import { applyTransforms, replaceShader, shadersOf, trim } from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { listed, recordedOpenCl } from './playback.js';

const kernel = (body) =>
  `kernel void stir(global uint* target, global uint* source, uint salt) { size_t i = get_global_id(0); ${body} }`;

/** Each program runs `stir` on its two buffers with a salt of 0, then of 1. Here frame 1 only reads one of them back. */
async function withReadBack(name, parameter) {
  const all = await listed((await recordedOpenCl(name)).calls);
  const end = all.findLastIndex((call) => call.name === 'clEnqueueReadBuffer');
  const memobj = all.filter((call) => call.name === 'clCreateBuffer')[['target', 'source'].indexOf(parameter)].result;
  const fetch = opencl.create('carbonFetchContents', { memobj }, { frame: 1, endsFrame: true });
  const read = all[end].with({ buffer: memobj }).at({ number: null, frame: 1 });
  return streamOf([...all.slice(0, end), all[end].at({ endsFrame: true }), read, fetch]);
}

async function readBack(input, ...transforms) {
  const { calls, reports } = applyTransforms(input, transforms);
  let words = [];
  const onFetch = ({ bytes }) => {
    words = [...new Uint32Array(new Uint8Array(bytes).buffer)];
  };
  const { problems } = await replay(calls, { quiet: true, onFetch });
  return { words, problems, warnings: reports[0].warnings };
}

const idsOf = async (calls) => (await listed(shadersOf(calls))).map(({ id }) => id);
const counting = (first) => Array.from({ length: 256 }, (_, at) => first + at);

test.each([
  ['built whole', 'context-from-type'],
  ['whose kernels are listed and cloned', 'kernels-in-program'],
  ['compiled from pieces and linked', 'compile-and-link'],
])('replaceShader runs the new source of a program %s', async (_, name) => {
  const calls = await withReadBack(name, 'target');
  const [shader, code] = [(await idsOf(calls)).at(-1), kernel('target[i] = 1000 * salt + i;')];
  const others =
    name === 'kernels-in-program' ? 'kernel void blend() {} kernel void chase() {} kernel void mixed() {}' : '';
  expect(await readBack(calls, replaceShader({ shader, code: code + others }))).toEqual({
    words: counting(1000),
    problems: [],
    warnings: [],
  });
});

test.each(['context-from-type', 'compile-and-link'])(
  'a trim of %s keeps what the new source writes to an argument that the old one only read',
  async (name) => {
    const calls = await withReadBack(name, 'source');
    const replace = replaceShader({ shader: (await idsOf(calls)).at(-1), code: kernel('source[i] = 7 + i;') });
    expect((await readBack(calls, replace, trim({ frames: 1 }))).words).toEqual(counting(7));
  },
);

test("new source that does not compile stops the replay with the compiler's words", async () => {
  const calls = await withReadBack('context-from-type', 'target');
  const [shader] = await idsOf(calls);
  expect((await readBack(calls, replaceShader({ shader, code: kernel('misspelt = 1;') }))).problems).toMatchObject([
    { kind: 'fatal', text: expect.stringContaining('misspelt') },
  ]);
});

test('a binary cannot be replaced, and does not follow the source that it was built from', async () => {
  const calls = await withReadBack('binaries', 'target');
  const [[source, binary], code] = [await idsOf(calls), kernel('target[i] = i;')];
  await expect(readBack(calls, replaceShader({ shader: binary, code }))).rejects.toThrow('was not made from source');
  const { words, warnings } = await readBack(calls, replaceShader({ shader: source, code }));
  expect(words).not.toEqual(counting(0));
  expect(warnings).toEqual([expect.stringContaining(`program ${binary} is loaded as a binary`)]);
});
