import { replay } from '@pvrcbn/native-capture/node';
import { expect, it } from 'vitest';
import { driverEnv, vulkanCase } from '../support/index.js';
import { callsOf, expectFaithful, probe, recording } from './round-trip.js';

const frameGrab = { enable: true };

it('grabs what an imageless framebuffer drew, with no validation error in the program or the replay', async () => {
  const options = { frameGrab, apiValidation: { enable: true } };
  const recorded = await recording(vulkanCase('imageless-swapchain', { frames: 3 }), { options, driver: '1.4' });
  expect((await expectFaithful(recorded, { validate: true })).checks).toBe(3);
});

it('puts each grab in its own frame while two threads present and resize', async () => {
  const recorded = await recording(probe('surface-per-thread', '--frames', '20'), { options: { frameGrab } });
  const calls = await callsOf(recorded, 'carbonFrameGrab', 'vkQueuePresentKHR');
  const expected = Array.from({ length: 40 }, (_, frame) => [`carbonFrameGrab ${frame}`, `vkQueuePresentKHR ${frame}`]);
  expect(calls.map(({ name, frame }) => `${name} ${frame}`)).toEqual(expected.flat());
  const { problems, checks } = await replay(recorded.trace, { offscreen: true, check: true, env: driverEnv('1.3') });
  expect(problems).toEqual([]);
  expect(checks).toBe(40 + (await callsOf(recorded, 'carbonReadMemory')).length);
});
