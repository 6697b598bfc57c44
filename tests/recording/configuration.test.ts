import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseConfiguration } from '../../packages/native-capture/src/options/configuration.js';
import type { Option } from '../../packages/native-capture/src/options/option.js';
import { OPTIONS } from '../../packages/native-capture/src/options/option-table.js';
import { parseValue, trimmed } from '../../packages/native-capture/src/options/parse-value.js';
import { run, scratch } from '../support/index.js';
import { alone, probe, variables } from './probe.js';

async function inForce(saved?: string | Buffer, options = {}, env = {}) {
  const cwd = scratch();
  if (saved !== undefined) writeFileSync(join(cwd, 'pvrcarbon.json'), saved);
  const { stdout, stderr } = await alone('settings', options, { cwd, env });
  return { settings: JSON.parse(stdout), stderr };
}

const CLEAN = {
  filename: 'a // b: /* 名 😀 */,].pvrcbn',
  frames: '7',
  bundleParts: false,
  frameGrab: { enable: true, downscale: 8 },
};
const TEXT = JSON.stringify({ recording: CLEAN }, null, 2);
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

describe('a file as people save it gives the clean result, in both parsers', () => {
  it.each(
    Object.entries({
      clean: TEXT,
      'byte-order mark': `\ufeff${TEXT}`,
      'UTF-16': utf16(`\ufeff${TEXT}`),
      'UTF-16, big-endian': utf16(`\ufeff${TEXT}`).swap16(),
      'UTF-16 with no mark': utf16(TEXT),
      CRLF: TEXT.replaceAll('\n', '\r\n'),
      comments: `// "mine"\n${TEXT.replace('false', '/* was "true", */ false')} // end`,
      'trailing commas': TEXT.replace('8', '8, // last').replace(/\n}$/, ',}'),
      'other letter case': TEXT.replace(/"\w+":/g, (key) => key.toUpperCase()),
      'other booleans': TEXT.replace('true', '"TRUE"').replace('false', '0'),
      'bare words': TEXT.replace('true', 'TRUE').replace('false', 'off'),
      'quoted and bare numbers': TEXT.replace('8', '" 8"').replace('"7"', '7'),
      'a number with a point': TEXT.replace('8', '8.0'),
      'no recording object': JSON.stringify({ $schema: 'pvrcarbon.schema.json', ...CLEAN }),
    }),
  )('%s', async (_, saved) => {
    expect(parseConfiguration(Buffer.from(saved))).toEqual(CLEAN);
    expect(await inForce(saved)).toMatchObject({ settings: CLEAN, stderr: '' });
  });
});

it('takes variables over aliases over the file over defaults', async () => {
  const file = '{"filename": "file", "directory": "file", "processName": "file"}';
  const { settings } = await inForce(
    file,
    { filename: 'variable' },
    { ANGLE_CAPTURE_LABEL: 'alias', ANGLE_CAPTURE_OUT_DIR: 'alias' },
  );
  expect(settings).toMatchObject({ filename: 'variable', directory: 'alias', processName: 'file', flushBehaviour: 0 });
});

it('looks at PVRCARBON_config, then in the working directory, then beside the program', async () => {
  const [beside, here, empty] = [scratch(), scratch(), scratch()];
  const program = join(beside, 'probe');
  copyFileSync(probe('')[0], program);
  mkdirSync(join(here, 'named'));
  for (const [folder, filename] of [
    [beside, 'beside'],
    [here, 'here'],
    [join(here, 'named'), 'named'],
  ]) {
    writeFileSync(join(folder, 'pvrcarbon.json'), JSON.stringify({ filename }));
  }
  const nameIn = async (cwd, env = {}) => JSON.parse((await run([program, 'settings'], { cwd, env })).stdout).filename;
  expect(await nameIn(here, variables({ config: 'named/pvrcarbon.json' }))).toBe('named');
  expect(await nameIn(here)).toBe('here');
  expect(await nameIn(empty)).toBe('beside');
});

it('loads a Windows configuration, with a warning for its libraries', async () => {
  const recording = {
    hostLibrary: { egl: 'C:/Drivers/libEGL.dll' },
    exitAfterFrame: 4294967295,
    override: { vk: {}, swapInterval: 0 },
    disable: { extensions: '' },
    align: { memoryMap: true },
  };
  const { settings, stderr } = await inForce(JSON.stringify({ recording }));
  expect(settings).toMatchObject({ override: { swapInterval: 0 }, align: { memoryMap: 4096 } });
  expect([settings.hostLibrary, settings.exitAfterFrame]).toEqual([undefined, undefined]);
  expect(stderr).toMatch(/^carbon: warning: hostLibrary.egl names the Windows library [^\n]*\n$/);
});

it('warns of an unknown key or variable, with the nearest name', async () => {
  const { stderr } = await inForce('{"recording": {"frameGrab": {"downscal": 2}, "BC": true}}', { filenme: 'x' });
  expect(stderr).toMatch(/frameGrab.downscal; the nearest is frameGrab.downscale\n.*BC; the nearest is disable.BC\n/);
  expect(stderr).toContain('the nearest is PVRCARBON_filename');
});

it.each([
  ['{\n"frames": 1\n"x": 2}', /line 3/],
  ['[1]', /not a JSON object/],
  [`${'{"a":'.repeat(5000)}1${'}'.repeat(5000)}`, /nested too deeply/],
  [' '.repeat(2 ** 20 + 1), /over 1 MiB/],
  [Buffer.from('{"filename": "caf\xe9"}', 'latin1'), /line 1.*UTF-8/],
  ['{"flushBehaviour": 6}', /flushBehaviour in .* is "6".* from 0 to 5/],
])('names the fault of bad file %#, which the recorder passes over', async (saved, message) => {
  expect(() => parseConfiguration(Buffer.from(saved))).toThrow(message);
  expect(await inForce(saved)).toMatchObject({
    settings: { flushBehaviour: 0 },
    stderr: expect.stringMatching(message),
  });
});

it('refuses just the values that the TypeScript parser refuses, for every option', async () => {
  const words = [
    '0',
    '1',
    '2',
    '5',
    '6',
    '256',
    '-1',
    '4294967295',
    '1e3',
    'ON',
    'no',
    '1.2.3',
    '1.2',
    '1.1024.0',
    '3-5',
    'RW',
    'f1',
    'GLFLUSH,glFinish',
  ];
  const text = fc.tuple(
    fc.constantFrom('', ' ', '"'),
    fc.oneof(fc.constantFrom(...words), fc.string({ minLength: 1, maxLength: 3 })),
  );
  const texts = fc.array(
    text.map(([around, word]) => around + word + around),
    { minLength: OPTIONS.length, maxLength: OPTIONS.length },
  );
  const agree = async (given: string[]) => {
    const options = Object.fromEntries(OPTIONS.map(({ variable }, at) => [variable, given[at]]));
    const { stderr } = await alone('settings', { ...options, log: '', output_warning: true });
    const refusedBy = (refuses) =>
      OPTIONS.filter((option, at) => !/^(log|output_warning)$/.test(option.variable) && refuses(option, given[at]));
    const refusedHere = (option: Option, value: string) => {
      try {
        return trimmed(value) !== '' && parseValue(option, value, '') === undefined;
      } catch {
        return true;
      }
    };
    expect(refusedBy(({ variable }) => stderr.includes(`PVRCARBON_${variable} is `))).toEqual(refusedBy(refusedHere));
  };
  await fc.assert(fc.asyncProperty(texts, agree), { seed: 6, numRuns: 40, endOnFailure: true });
});

it.each([
  [{ VKTRACE_PMB_ENABLE: '0' }, { memoryTracking: { enable: false } }],
  [
    { VKTRACE_PMB_ENABLE: '2', VKTRACE_ENABLE_TRACE_LOCK: 'x' },
    { memoryTracking: { enable: true }, debug: { serialiseCalls: true } },
  ],
  [
    { VKTRACE_TRIM_POST_PROCESS: '0', VKTRACE_TRIM_MAX_COMMAND_BATCH_SIZE: '9' },
    { ranges: { dropUnused: false, batchSize: 9 } },
  ],
  [{ VKTRACE_LIB_IPADDR: '127.0.0.2' }, { network: { enable: true, host: '127.0.0.2' } }],
  [
    { ANGLE_CAPTURE_ENABLED: '0', ANGLE_CAPTURE_COMPRESSION: '0' },
    { enable: false, compressBundle: false },
  ],
  [
    { ANGLE_CAPTURE_FRAME_START: '2', ANGLE_CAPTURE_FRAME_END: '4', ANGLE_CAPTURE_LABEL: 'a' },
    { frames: '2-4', filename: 'a.pvrcbn' },
  ],
  [{ ANGLE_CAPTURE_FRAME_END: '4' }, { enable: true, frames: '0-4' }],
  [{ ANGLE_CAPTURE_FRAME_END: '0' }, { enable: false }],
  [{ ANGLE_CAPTURE_FRAME_END: '00', ANGLE_CAPTURE_ENABLED: '1' }, { enable: false }],
  [{ ANGLE_CAPTURE_FRAME_END: '4', ANGLE_CAPTURE_ENABLED: '0' }, { enable: false }],
])('understands %j', async (env, settings) => {
  expect(await inForce(undefined, {}, env)).toMatchObject({ settings, stderr: '' });
});

it.each(['0', '4'])("ignores ANGLE's range that ends at %s when its trigger is set", async (last) => {
  const env = { ANGLE_CAPTURE_TRIGGER: 'file', ANGLE_CAPTURE_FRAME_START: '2', ANGLE_CAPTURE_FRAME_END: last };
  const { enable, frames, trigger } = (await inForce(undefined, {}, env)).settings;
  expect({ enable, frames, trigger }).toEqual({ enable: true, trigger: { file: 'file' } });
});

it("warns of ANGLE's variables that cannot mean here what they do there", async () => {
  const { stderr } = await inForce(undefined, {}, { ANGLE_CAPTURE_TRIGGER: '20', ANGLE_CAPTURE_SERIALIZE_STATE: '1' });
  expect(stderr).toMatch(/TRIGGER names a file.*\n.*SERIALIZE_STATE has no effect/);
});

it('gives the line of a bad value and of an unknown key', async () => {
  const saved = '{ // "a": 1\r\n"filename": "\\"x\\":",\r\n"flushBehaviour": 6,\r\n\r\n"output": {"loud"\n: 1}}';
  expect(() => parseConfiguration(Buffer.from(saved))).toThrow(/flushBehaviour in .*, line 3, is "6"/);
  const { stderr, settings } = await inForce(saved);
  expect(stderr).toMatch(/line 5, has the unknown key output.loud.*\n.*flushBehaviour in .*, line 3, is "6"/);
  expect(settings.filename).toBe('"x":');
});
