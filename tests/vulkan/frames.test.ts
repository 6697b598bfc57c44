import { describe, expect, it } from 'vitest';
import { vulkanCase } from '../support/index.js';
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

  it('at a present only if that is chosen', async () => {
    expect(await endsOf(await delimited('vkFrameBoundary', vulkanCase('clear')))).toEqual([]);
  });

  it('after the read-back of its own work', async () => {
    const reads = await callsOf(await delimited('vkQueueWaitIdle'), 'carbonReadMemory');
    expect(reads.map(({ frame }) => frame)).toEqual([0, 1, 2, 3]);
  });
});
