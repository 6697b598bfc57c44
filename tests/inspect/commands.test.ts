import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import {
  attemptCarbon,
  CARBON,
  carbon,
  pixelAt,
  readFrame,
  readPicture,
  run,
  scratch,
  screenshots,
} from '../support/index.js';
import { recorded } from './recorded.js';

const folder = scratch();
const at = (name) => join(folder, name);
let cube: string;
let dump: string;

beforeAll(async () => {
  cube = await recorded(['vkcube', '--c', '4', '--width', '96', '--height', '64'], ['--grab', 'all']);
  dump = (await carbon(['dump', '--json', cube])).stdout;
});

test('info names the program, the device, the settings and the memory', async () => {
  const { stdout } = await carbon(['info', cube]);
  for (const pattern of [
    /^Program +vkcube --c 4/m,
    /^Device +llvmpipe/m,
    /frameGrab.enable = true/,
    /heap 0.* allocations/,
    /96x64 VK_FORMAT_D16/,
    /vkQueuePresentKHR +4$/m,
  ]) {
    expect(stdout).toMatch(pattern);
  }
  expect(JSON.parse((await carbon(['info', '--json', cube])).stdout)).toMatchObject({
    frames: { first: 0, last: 3, count: 4 },
    calls: dump.trimEnd().split('\n').length,
    complete: true,
  });
});

test('the address of a draw in the tree gives the state at that draw', async () => {
  const { stdout } = await carbon(['dump', cube, '--tree', '--frames', '3', '--name', 'vkCmdDraw,vkCmdBindPipeline']);
  const [, address] = /\[([\d.]+)\] .*vkCmdDraw/.exec(stdout);
  const [, pipeline] = /VkPipeline#(\d+)/.exec(stdout);
  const { bound, objects } = JSON.parse(
    (await carbon(['dump', cube, '--state', address, '--object', `VkPipeline#${pipeline}`])).stdout,
  );
  expect(bound.pipelines).toEqual({ graphics: Number(pipeline) });
  expect(Object.values(objects)).toMatchObject([
    { type: 'VkPipeline', created: { name: 'vkCreateGraphicsPipelines' } },
  ]);
});

test('a clear colour edited in the JSON changes the replay, and diff finds the edit', async () => {
  writeFileSync(
    at('edited.jsonl'),
    `\ufeff${dump.replaceAll('[0.2,0.2,0.2,0.2]', '[1,0,0,1]').replaceAll('\n', '\r\n')}`,
  );
  await carbon(['bundle', at('edited.jsonl')]);
  expect(pixelAt(readFrame(await screenshots(at('edited.pvrcbn')), 3), 0, 0).slice(0, 3)).toEqual([255, 0, 0]);
  const { status, stdout } = await attemptCarbon(['diff', cube, at('edited.pvrcbn')]);
  expect(status).toBe(1);
  expect(stdout).toContain('pRenderPassBegin.pClearValues[0].color.float32[0]: 0.2 -> 1');
});

test('two runs of a program are the same, and other grabs give a difference image', async () => {
  const again = await recorded(['vkcube', '--c', '4', '--width', '96', '--height', '64'], ['--grab', '1-2']);
  expect((await carbon(['diff', cube, again])).stdout).toMatch(/^All \d+ calls match.\nAll 2 frame grabs match.\n$/);
  // Each grab moves on by a frame.
  const lines = dump.split('\n').map((line) => (line.includes('"carbonFrameGrab"') ? JSON.parse(line) : line));
  const grabs = lines.filter((line) => line.args);
  const shifted = lines.map((line) =>
    line.args ? JSON.stringify({ ...line, args: grabs.at(grabs.indexOf(line) - 1).args }) : line,
  );
  await carbon(['bundle', '-', '-o', at('shifted.pvrcbn')], { input: shifted.join('\n') });
  expect((await attemptCarbon(['diff', cube, at('shifted.pvrcbn'), '-o', at('differences')])).status).toBe(1);
  const picture = readPicture(join(at('differences'), 'diff-frame-2.png'));
  const reds = Array.from({ length: 96 }, (_, x) => pixelAt(picture, x, 32)[0]);
  expect([reds[0] === 255, reds.includes(255)]).toEqual([false, true]);
});

test('extracting gives the grabs as PNG, and parts that bundle into the same calls', async () => {
  await carbon(['bundle', '--extract', cube, '-o', at('a b:é.pvrcbn.parts')]);
  expect(readFrame(at('a b:é.pvrcbn.parts/grabs'), 2)).toEqual(readFrame(await screenshots(cube), 2));
  await carbon(['bundle', `${at('a b:é.pvrcbn.parts')}/`]);
  await run(['unzip', '-t', at('a b:é.pvrcbn')]);
  expect((await carbon(['dump', '--json', at('a b:é.pvrcbn')])).stdout === dump).toBe(true);
});

test('a recording that is cut short is refused, and its first frames are recovered and replay', async () => {
  const whole = readFileSync(
    await recorded(['vkcube', '--c', '12', '--width', '256', '--height', '256'], ['--grab', 'all']),
  );
  writeFileSync(at('short.pvrcbn'), whole.subarray(0, whole.length * 0.7));
  expect(await attemptCarbon(['info', at('short.pvrcbn')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--recover'),
  });
  const { stderr } = await carbon(['bundle', '--recover', at('short.pvrcbn')]);
  expect(stderr).toMatch(/frames 0-[3-9], \d+ calls, cut short/);
  await carbon(['replay', '--offscreen', '--check', at('short_recovered.pvrcbn')]);
});

test('a closed pipe ends a dump without a word', async () => {
  const { stdout, stderr } = await run(['sh', '-c', '"$0" dump --json "$1" | head -c 10', CARBON, cube]);
  expect([stdout, stderr]).toEqual(['{"number":', '']);
});

test.each([
  ['a missing file', () => ['info', at('absent')], 'there is no such file'],
  ['a call that is not there', () => ['dump', cube, '--state', '99999'], 'the trace has no call 99999'],
  ['a thread that is no number', () => ['dump', cube, '--thread', 'main'], 'Give whole numbers'],
  ['a bundle to bundle', () => ['bundle', cube, '-o', at('never')], 'it is a zip file already'],
  ['its input as its output', () => ['bundle', '--recover', cube, '-o', cube], 'is the input'],
])('%s gives exit 2 and one plain message', async (_, args, message) => {
  const { status, stdout, stderr } = await attemptCarbon(args());
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([2, '', [expect.stringContaining(message)]]);
  expect([existsSync(at('never')), readdirSync(folder).filter((name) => name.endsWith('.draft'))]).toEqual([false, []]);
});
