import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { describe, expect, it } from 'vitest';
import { tables } from '../../packages/native-capture/generator/vulkan/build-api.js';
import { inRepository, run, scratch } from '../support/index.js';
import { attemptRecording, CAPABLE, expectCutsFaithful, expectFaithful, probe, recording } from './round-trip.js';

describe.concurrent.each(['1.3', '1.4'])('on %s, a program', (driver) => {
  it('finds the entry points and gets the errors that it does alone', async () => {
    const script = join(scratch(), 'commands.txt');
    const names = [...Object.keys(tables.commands), ...Object.keys(tables.aliases).filter((name) => /^vk/.test(name))];
    writeFileSync(script, [...names, 'vkNoSuchCommand'].join('\n'));
    const command = probe('entry-points', '--script', script);
    const alone = (await run(command, { driver })).stdout;
    expect(alone).toContain('vkCmdPushDescriptorSetKHR 0 1 1\n');
    expect(alone).toContain('vkCmdPushDescriptorSetKHR 0 1 0\n');
    expect((await recording(command, { driver, window: false })).stdout.split('\n')).toEqual(alone.split('\n'));
  });

  it('can name objects and set labels without enabling their extension', async () => {
    await expectFaithful(await recording(probe('labels-without-their-extension', '--frames', '2'), { driver }));
  });

  it.each(['forgiven-calls', 'forgiven-memory'])('records, replays and is cut in spite of %s', async (name) => {
    const recorded = await recording(probe(name, '--frames', '4'), { driver });
    await expectFaithful(recorded);
    await expectCutsFaithful(recorded, 2, { validate: false });
  });
});

it("is told that a pool is full before a software driver's sets use up the process's mappings", async () => {
  const options = { driver: '1.3', window: false };
  expect((await run(probe('endless-pool'), options)).stdout).toBe('20000\n20000\n');
  expect((await recording(probe('endless-pool'), options)).stdout).toBe('8193\n8193\n');
});

describe.concurrent('with a driver that is newer than the model', () => {
  it('a program is told of no unknown extension, feature or version', async () => {
    const env = { ...CAPABLE, NEWER: '1', XDG_DATA_HOME: inRepository('tests/programs/vulkan-recorder/newer') };
    const alone = await run(probe('newer-driver'), { env });
    expect(alone.stdout).toBe('instance 1, device 1, feature 1, version 1.9\n');
    const recorded = await recording(probe('newer-driver'), { env, window: false });
    expect(recorded.stdout).toBe('instance 0, device 0, feature 0, version 1.4\n');
  });

  it('a trace names a structure that it lacks', async () => {
    const recorded = await attemptRecording(probe('newer-structure'));
    const trace = await openTrace(recorded.trace);
    const { inexact } = trace.info.properties;
    await trace.close();
    expect(inexact).toEqual([
      { object: expect.stringMatching(/^VkDevice /), cause: expect.stringContaining('1009999000') },
    ]);
    await expectFaithful(recorded);
  });
});

it('names the hidden extensions on request, since the loader refuses a device that enables one', async () => {
  const { status, stderr } = await attemptRecording(probe('hidden-extension'), {
    driver: '1.4',
    window: false,
    options: { output: { information: true } },
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/hidden from the program: .*VK_EXT_descriptor_buffer/);
});
