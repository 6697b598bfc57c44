import { expect, it } from 'vitest';
import { glmark, ZINK } from '../support/index.js';
import { callsOf, recording } from './round-trip.js';

it("leaves Zink's Vulkan calls out of an OpenGL ES trace", async () => {
  const calls = await callsOf(await recording(glmark(['build'], 2, '64x64'), { env: ZINK }));
  expect(new Set(calls.map(({ name }) => /^[a-z]+/.exec(name)[0]))).not.toContain('vk');
  expect(calls.filter(({ name }) => name === 'eglSwapBuffers')).toHaveLength(2);
});
