import { join } from 'node:path';
import { trimFile } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import { driverEnv, scratch, vulkanCase } from '../support/index.js';
import { callsOf, expectFaithful, probe, recording } from './round-trip.js';

const endsOf = async (recorded) =>
  (await callsOf(recorded)).filter(({ endsFrame }) => endsFrame).map(({ name }) => name);
const delimited = (frameDelimiters: string, command = probe('frame-boundaries', '--frames', '2')) =>
  recording(command, { options: { frameDelimiters } });

describe.concurrent('a frame ends [option frameDelimiters]', () => {
  const [submit, wait] = ['vkQueueSubmit', 'vkQueueWaitIdle'];

  it.each([
    ['vkQueuePresentKHR', []],
    ['vkFrameBoundary', [submit, submit]],
    ['vkQueueWaitIdle', [wait, wait, wait, wait]],
    ['vkFrameBoundary,vkQueueWaitIdle', [wait, submit, wait, wait, submit, wait]],
  ])('at %s', async (delimiters, ends) => {
    const recorded = await delimited(delimiters);
    expect(await endsOf(recorded)).toEqual(ends);
    expect((await expectFaithful(recorded, { validate: true })).frames).toBe(ends.length);
  });

  it.each([
    ['vkQueueSubmit', [submit, 'vkQueueSubmit2', submit], [1, 2, 3]],
    ['vkWaitForFences', Array(3).fill('vkWaitForFences'), [0, 1, 2]],
  ])('at %s, and each cut has the read-backs of its frames', async (delimiters, ends, readsIn) => {
    const recorded = await delimited(delimiters, probe('submit-and-wait', '--frames', '3'));
    expect(await endsOf(recorded)).toEqual(ends);
    expect((await callsOf(recorded, 'carbonReadMemory')).map(({ frame }) => frame)).toEqual(readsIn);
    const env = { ...process.env, ...driverEnv('1.3') };
    for (const options of [{}, { bake: true, player: { env } }]) {
      const [{ path }] = await trimFile(recorded.trace, join(scratch(), 'cut.pvrcbn'), { frames: '2', ...options });
      expect((await expectFaithful({ ...recorded, trace: path }, { validate: true })).checks).toBe(1);
    }
  });

  it('at a present only if that is chosen', async () => {
    expect(await endsOf(await delimited('vkFrameBoundary', vulkanCase('clear')))).toEqual([]);
  });

  it('after the read-back of its own work', async () => {
    const reads = await callsOf(await delimited('vkQueueWaitIdle'), 'carbonReadMemory');
    expect(reads.map(({ frame }) => frame)).toEqual([0, 1, 2, 3]);
  });
});
