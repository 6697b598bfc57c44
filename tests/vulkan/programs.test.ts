import { describe, expect, it } from 'vitest';
import { vulkanCase, vulkanCases } from '../support/index.js';
import { CAPABLE, callsOf, expectFaithful, recording } from './round-trip.js';

describe.concurrent('a valid program runs unchanged, and replays with its pixels and no validation error', () => {
  it.each(vulkanCases('bench', 'ending', 'scripted'))('$name', async ({ name, driver, tags }) => {
    await expectFaithful(await recording(vulkanCase(name, { frames: 4 }), { driver }), {
      validate: !tags.includes('no-validation'),
    });
  });
});

it('pins buffer addresses where the driver can, and still replays where it cannot', async () => {
  const recorded = await recording(vulkanCase('address-in-buffers', { frames: 2 }), { env: CAPABLE });
  expect(recorded.stdout).toContain('repeatable addresses');
  const made = await callsOf(recorded, 'vkCreateBuffer', 'vkAllocateMemory');
  const pins = made
    .flatMap(({ args }) => (args.pCreateInfo ?? args.pAllocateInfo).pNext)
    .map((link) => link.opaqueCaptureAddress);
  expect(new Set(pins.filter(Boolean).map(Number))).toEqual(new Set([0xb0ffe7, 0x3e307]));
  await expectFaithful(recorded, { validate: true });
});
