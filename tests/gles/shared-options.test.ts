import { describe, expect, it } from 'vitest';
import { recordParts } from '../opencl/opencl-cases.js';
import { variables } from '../recording/probe.js';
import { callsIn, GLES_CASES } from './recorded.js';

async function under(name: string, options: Record<string, unknown>) {
  const { path, stdout, stderr } = await recordParts([GLES_CASES, name], variables({ api: 'gles', ...options }));
  const said = (key: string): number => Number(new RegExp(`^${key}: (\\d+)`, 'm').exec(stdout)[1]);
  return { said, stderr, calls: await callsIn(path) };
}

it.each([
  ['none by default [option apiValidation.enable]', { enable: false }, []],
  ['warnings and errors', {}, ['warning', 'error']],
  [
    'more [option apiValidation.verbose] [option apiValidation.information]',
    { verbose: true, info: true },
    ['verbose', 'information', 'warning', 'error'],
  ],
  ['no warnings [option apiValidation.warning]', { warning: false }, ['error']],
  ['no errors [option apiValidation.error]', { error: false }, ['warning']],
  ['the same, and stores none [option apiValidation.record]', { record: false }, ['warning', 'error']],
])('of the debug messages, logs %s', async (_, given, levels) => {
  const options = Object.entries({ enable: true, ...given }).map(([name, value]) => [`api_validation_${name}`, value]);
  const { stderr, calls } = await under('debug-messages', Object.fromEntries(options));
  const stored = calls.filter(({ name }) => name === 'carbonValidationMessage').map(({ args }) => args.text);
  expect(Array.from(stderr.matchAll(/validation (\w+): probe \1/g), ([, level]) => level)).toEqual(levels);
  expect(stored.filter((text) => text.startsWith('probe'))).toEqual(
    'record' in given ? [] : levels.map((level) => `probe ${level}`),
  );
});

describe('a coherent mapping', () => {
  const mapped = (options: Record<string, unknown>) => under('coherent-mapping', options);

  it('has its writes recorded only with tracking on [option memoryTracking.enable]', async () => {
    const writes = async (memory_tracking_enable: boolean) =>
      (await mapped({ memory_tracking_enable })).calls.filter(({ name }) => name === 'carbonGlWriteBuffer').length;
    expect([await writes(true), await writes(false)]).toEqual([1, 0]);
  });

  it("shows the device's writes at once only behind a guard that reads [option memoryTracking.mode] [option pageGuard.sync]", async () => {
    const seen = async (memory_tracking_mode: string, page_guard_sync: string) =>
      (await mapped({ memory_tracking_mode, page_guard_sync })).said('unsynchronised');
    expect([
      await seen('page_guard', 'read'),
      await seen('page_guard', 'disable'),
      await seen('compare', 'read'),
    ]).toEqual([7, 0, 0]);
  });

  it('lies at a multiple of the alignment [option align.memoryMap]', async () => {
    expect((await mapped({ align_memory_map: 2 ** 28 })).said('address') % 2 ** 28).toBe(0);
  });
});

it('raises the alignments of offsets to the recommended ones [option align.recommended]', async () => {
  const { stdout } = await recordParts([GLES_CASES, 'answers'], variables({ api: 'gles', align_recommended: true }));
  expect(stdout.match(/_ALIGNMENT: \d+/g)).toEqual(Array(3).fill('_ALIGNMENT: 256'));
});
