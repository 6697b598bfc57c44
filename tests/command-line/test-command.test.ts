import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { beforeAll, describe, expect, it } from 'vitest';
import { selectCases } from '../../packages/transforms/src/harness/select-cases.js';
import { attemptCarbon, carbon, framesIn, run, scratch, vulkanCase } from '../support/index.js';

const HOSTILE = '</b>"&\u001b[31m';

describe('a corpus of good and bad cases', () => {
  const cwd = scratch();
  let result: { status: number; stdout: string };
  let failures: Record<string, string | undefined>;

  beforeAll(async () => {
    await run(vulkanCase('clear', { out: join(cwd, 'other') }), { window: true });
    const cases = [
      { name: 'good', command: vulkanCase('draw-over', { out: '{work}/out' }), shown: '{work}/out', bake: true },
      { name: 'killed on purpose', command: vulkanCase('ending-sigkill'), status: 137 },
      { name: 'two processes', command: vulkanCase('ending-fork-exec') },
      { name: 'other pictures', command: vulkanCase('draw'), shown: 'other' },
      { name: 'no such frames', command: vulkanCase('draw'), trim: '100' },
      { name: 'nothing to compare', command: ['vulkaninfo', '--summary'] },
      { name: 'deaf', command: ['sh', '-c', 'trap "" TERM; sleep 600 & echo $! >child; wait'], timeout: 0.5 },
      { name: 'not a trace', trace: 'corpus.json' },
      { name: HOSTILE, command: ['sh', '-c', 'echo its last words; exit 3'] },
    ];
    writeFileSync(join(cwd, 'corpus.json'), `\ufeff${JSON.stringify({ cases })}`);
    result = await attemptCarbon(['test', 'corpus.json', '--junit', 'out/results.xml', '--keep', 'kept'], {
      cwd,
      window: true,
    });
    const xml = new DOMParser().parseFromString(readFileSync(join(cwd, 'out/results.xml'), 'utf8'), 'text/xml');
    failures = Object.fromEntries(
      [...xml.getElementsByTagName('testcase')].map((each) => [
        each.getAttribute('name'),
        each.getElementsByTagName('failure')[0]?.textContent,
      ]),
    );
  });

  it('fails, and says what is wrong with each case', () => {
    expect(result.status).toBe(1);
    expect(result.stdout).toMatch(/ok +good: record, replay, trim, bake/);
    expect(result.stdout).toMatch(/3 passed, 6 failed\n$/);
    expect(failures).toEqual({
      'other pictures': expect.stringMatching(/^frame 0 differs from the program/),
      'no such frames': expect.stringContaining('0-5'),
      'nothing to compare': expect.stringContaining('nothing was tested'),
      deaf: 'it took more than 0.5 s',
      'not a trace': expect.stringContaining('corpus.json'),
      '</b>"&\\u001b[31m': 'the program exited with 3, not 0\nits last words',
    });
  });

  it('prints a name as plain text', () => {
    expect(result.stdout).toContain('</b>"&');
    expect(result.stdout).not.toContain('\u001b');
  });

  it('kills the children of a program that runs out of time', () => {
    const state = `/proc/${readFileSync(join(cwd, 'child'), 'utf8').trim()}/status`;
    expect(existsSync(state) ? readFileSync(state, 'utf8') : 'zombie').toContain('zombie');
  });

  it('keeps the traces and pictures, and takes those traces as a corpus', async () => {
    const good = join(cwd, 'kept', readdirSync(join(cwd, 'kept'))[0], '1-good');
    expect(framesIn(join(good, 'bake'))).toEqual([3, 4]);
    const temporary = scratch();
    const { stdout } = await carbon(['test', join(good, 'trace.pvrcbn'), join(good, 'trim.pvrcbn')], {
      env: { TMPDIR: temporary },
    });
    expect(stdout).toContain('2 passed, 0 failed');
    expect(readdirSync(temporary).filter((name) => name.startsWith('carbon'))).toEqual([]);
  });
});

it('runs the lines of a list, and builds their exports in one batch', async () => {
  const cwd = scratch();
  const lines = [
    '# Two cases',
    ...['draw', 'compute'].map((name) =>
      vulkanCase(name)
        .map((word) => `'${word}'`)
        .join(' '),
    ),
  ];
  writeFileSync(join(cwd, 'list.txt'), lines.join('\r\n'));
  const { stdout } = await carbon(['test', 'list.txt', '--export', '--keep', '.'], { cwd, window: true, seconds: 230 });
  expect(stdout.match(/record, replay, trim, export;/g)).toHaveLength(2);
  expect(readdirSync(join(cwd, readdirSync(cwd).sort()[0])).filter((name) => name.startsWith('batch'))).toEqual([
    'batch-1',
  ]);
});

it.each([
  ['{ "cases": [{ "comand": ["true"] }] }', [], /comand/],
  ['{ "cases": [{ "command": ["true"], "trim": "5-x" }] }', [], /trim/],
  ['{ "cases": [{ "trace": "a.pvrcbn", "status": 0 }] }', [], /mean nothing for a trace/],
  ['{ "cases": [] }', [], /no cases/],
  ['{ "cases": [{ "command": ["true"] }] }', ['--junit', 'corpus.json'], /is the input/],
])('refuses %s %s', async (text, flags, message) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'corpus.json'), text);
  expect(await attemptCarbon(['test', 'corpus.json', ...flags], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

describe('choosing cases', () => {
  const cases = ['cube', 'cube-slow', 'gears', 'a.b', 'aXb'].map((name) => ({ name }));
  const names = (selection) => selectCases(cases, selection).map(({ name }) => name);

  it('filters by pattern', () => {
    expect(names({ filter: 'cube*,a.b,!*-slow' })).toEqual(['cube', 'a.b']);
    expect(names({ filter: '!*e*' })).toEqual(['a.b', 'aXb']);
    expect(() => names({ filter: 'cu*ube' })).toThrow(/no case matches/);
  });

  it.each([1, 2, 7])('gives each case to just one of %i shards', (count) => {
    const shards = Array.from({ length: count }, (_, index) => names({ shard: `${index + 1}/${count}` }));
    expect(shards.flat().sort()).toEqual(names({}).sort());
  });

  it.each(['0/2', '3/2', '2', 'a/b'])('refuses the shard %s', (shard) => {
    expect(() => names({ shard })).toThrow(/I\/N/);
  });
});
