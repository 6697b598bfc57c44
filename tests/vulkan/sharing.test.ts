import { describe, expect, it } from 'vitest';
import { inRepository } from '../support/index.js';
import { attemptRecording, callsOf, expectCutsFaithful, expectFaithful, probe, recording } from './round-trip.js';

describe.concurrent('what two devices share replays and is cut', () => {
  it.each([
    ['shared-and-restored', '1.3'],
    ['shared-with-work-in-flight', '1.3'],
    ['shared-with-held-work', '1.3'],
    ['shared-host-memory', '1.3'],
    // The older validation layer does not know that an external image may come with a layout.
    ['shared-image', '1.4'],
    ['shared-semaphore', 'swiftshader'],
  ])('%s', async (name, driver) => {
    const recorded = await recording(probe(name, '--frames', '4'), { driver });
    await expectFaithful(recorded, { validate: true });
    await expectCutsFaithful(recorded, 2);
  });
});

it("records shared memory exactly while another queue's work is unfinished or held", async () => {
  const env = {
    VK_ICD_FILENAMES: inRepository('tests/programs/discrete-driver/icd.json'),
    WRAPPED_DRIVER: inRepository('.tools/vulkan-1.4/driver/libvulkan_lvp.so'),
  };
  const recorded = await recording(probe('shared-with-two-queues'), { driver: '1.4', env, window: false });
  await expectFaithful(recorded);
});

it('names a file that its own device imports, and not host memory that is imported twice', async () => {
  const recorded = await attemptRecording(probe('imported-by-its-own-device'), { window: false });
  const made = (await callsOf(recorded, 'vkAllocateMemory')).map(({ args }) => `VkDeviceMemory ${args.pMemory}`);
  expect(recorded.stderr.match(/VkDeviceMemory \d+(?= may differ.*same memory)/g)).toEqual([made[1]]);
});
