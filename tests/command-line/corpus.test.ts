import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCorpus } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import { parseConfiguration } from '../../packages/native-capture/src/options/configuration.js';
import { scratch } from '../support/index.js';

const folder = scratch();

function casesOf(name: string, saved: string | Buffer) {
  writeFileSync(join(folder, name), saved);
  return readCorpus(join(folder, name));
}

describe('a line of a list', () => {
  writeFileSync(join(folder, 'my trace.pvrcbn'), '');
  writeFileSync(join(folder, 'echo (1).pvrcbn'), '');
  mkdirSync(join(folder, 'old runs/b.pvrcbn.parts'), { recursive: true });

  it.each([
    ['my trace.pvrcbn', 'my trace.pvrcbn'],
    ['"my trace.pvrcbn"', 'my trace.pvrcbn'],
    ['my\\ trace.pvrcbn  # the slow one', 'my trace.pvrcbn'],
    ['echo (1).pvrcbn', 'echo (1).pvrcbn'],
    ['old runs/b.pvrcbn.parts/', 'old runs/b.pvrcbn.parts'],
    ['old runs\\b.pvrcbn', 'old runs/b.pvrcbn'],
    ['my missing trace.pvrcbn', 'my missing trace.pvrcbn'],
  ])('%s is a trace', async (line, path) => {
    expect(await casesOf('list.txt', line)).toEqual([{ name: line, trace: join(folder, path) }]);
  });

  it.each(['cat my.pvrcbn', 'A=1 ./game a.pvrcbn', 'cd x && ./game a.pvrcbn', 'vkcube --c 5'])(
    '%s is a command',
    async (line) => {
      expect(await casesOf('list.txt', line)).toMatchObject([{ command: ['sh', '-c', line] }]);
    },
  );

  it('ends as any system ends it, in UTF-16 too', async () => {
    const saved = Buffer.from('\ufeffa\rb\r\nc\n\x1a', 'utf16le').swap16();
    expect((await casesOf('list.txt', saved)).map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  });
});

it('reads a JSON corpus with all the spellings that a configuration may have', async () => {
  const typed = `\ufeff// Nightly
    { "$schema": "x", "Defaults": { "BAKE": yes, "time_out": "2.5", "shown": null, },
      "cases": [ /* one */
        { "command": ["game", "--c", 20,], "trim": 5, "status": "3", "validate": "Off", "env": { "N": 1 },
          "recorder": { "exit_after_frame": "9", "FrameGrab": { "enable": TRUE } } },
        { "trace": "a.pvrcbn", "trim": off },
      ],
    }`;
  expect(await casesOf('corpus.json', Buffer.from(typed, 'utf16le'))).toEqual([
    {
      ...{ name: 'game --c 20', command: ['game', '--c', '20'], cwd: folder, env: { N: '1' } },
      ...{ bake: true, timeout: 2.5, trim: '5', status: 3, validate: false },
      recorder: { exitAfterFrame: 9, frameGrab: { enable: true } },
    },
    { name: 'a.pvrcbn', trace: join(folder, 'a.pvrcbn'), cwd: folder, env: {}, bake: true, timeout: 2.5, trim: false },
  ]);
});

it.each([
  ['"a": oops }', /expected a value/],
  ["'a': 1 }", /a key in double quotes/],
  ['"a" 1 }', /a colon/],
  ['"a": 1 "b": 2 }', /a comma/],
  ['"a": "open\n}', /closing quote/],
  ['"a": "C:\\traces\\x" }', /backslash/],
  ['"a": [1', /the file ends/],
  ['"a": 1 } }', /the end of the file/],
])('gives the line of %s in a corpus and in a configuration', async (fault, cause) => {
  const text = `{\r\n/* two\r\n*/ ${fault}`;
  const expected = new RegExp(`line 3: .*${cause.source}`);
  await expect(casesOf('corpus.json', text)).rejects.toThrow(expected);
  expect(() => parseConfiguration(Buffer.from(text))).toThrow(expected);
});

it.each([
  ['{ "comand": ["a"] }', /comand in .*, line 3, is not a key of a case: use name, command/],
  ['{ "command": ["a"], "bake": "maybe" }', /bake in .*, line 3, is "maybe"/],
  [
    '{ "command": ["a"], "recorder": { "frameGrab": { "size": 1 } } }',
    /frameGrab.size in .*, line 3, is not an option/,
  ],
  ['{ "command": ["a"], "recorder": { "flushBehaviour": 9 } }', /flushBehaviour in .*, line 3, is "9"/],
  ['{ "name": "a" }', /line 3, needs either/],
  ['"a.pvrcbn"', /line 3: a case is not a JSON object/],
])('gives the line of the case %s', async (text, message) => {
  await expect(casesOf('corpus.json', `{\n"cases": [\n${text}]}`)).rejects.toThrow(message);
});
