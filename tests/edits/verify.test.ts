import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { writeTrace } from '@pvrcbn/format/node';
import { opencl } from '@pvrcbn/native-capture/opencl';
import { applyTransforms, trim, verify } from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { attemptCarbon, carbon, scratch } from '../support/index.js';
import { glesScene } from './gles-scene.js';
import { listed, recordedCase, recordedCube, recordedOpenCl } from './playback.js';

const PROGRAMS = {
  cube: recordedCube,
  secondary: () => recordedCase('commands-secondary'),
  timeline: () => recordedCase('timeline-wait-before-signal'),
  events: () => recordedCase('events'),
  gles: glesScene,
  opencl: () => recordedOpenCl('user-events'),
};

const named = (name) => (call) => call.name === name;
const without = (name) => (all) => all.filter((call) => call.name !== name);
const withoutLast = (name) => (all) => all.toSpliced(all.findLastIndex(named(name)), 1);
/** Moves the last call of one name to just before the last of another. */
const moved = (name, before) => (all) => {
  const rest = withoutLast(name)(all);
  return rest.toSpliced(rest.findLastIndex(named(before)), 0, all.findLast(named(name)));
};
const releasedAtOnce = (all) =>
  all.flatMap((call) =>
    call.name === 'clCreateUserEvent' ? [call, opencl.create('clReleaseEvent', { event: call.result })] : call,
  );
const changed = (name, args) => (all) => all.map((call) => (call.name === name ? call.with(args(call.args)) : call));

test.each(Object.keys(PROGRAMS))('%s has no problem', async (name) => {
  expect(await verify((await PROGRAMS[name]()).calls)).toMatchObject({ ok: true, problems: [] });
});

test.each(['cube', 'secondary', 'timeline', 'events'])('a trim of %s has no problem', async (name) => {
  const { calls } = applyTransforms((await PROGRAMS[name]()).calls, [trim({ frames: 1 })]);
  expect((await verify(calls)).problems).toEqual([]);
});

test.each([
  ['cube', /vkUpdateDescriptorSets.*VkSampler \d+ has not been created/, without('vkCreateSampler')],
  [
    'cube',
    /vkCmdBindPipeline.*was destroyed by call \d+ \(vkDestroyPipeline\)/,
    moved('vkDestroyPipeline', 'vkCmdBindPipeline'),
  ],
  [
    'cube',
    /VkDescriptorSet \d+ was destroyed by .*DescriptorPool/,
    moved('vkDestroyDescriptorPool', 'vkCmdBindDescriptorSets'),
  ],
  ['cube', /vkQueueSubmit.*uses object \d+, which was destroyed/, moved('vkDestroyPipeline', 'vkQueueSubmit')],
  [
    'cube',
    /is a VkCommandBuffer, not a VkPipeline/,
    changed('vkCmdBindPipeline', (args) => ({ pipeline: args.commandBuffer })),
  ],
  ['cube', /vkCmdBindPipeline.*its pipeline is null/, changed('vkCmdBindPipeline', () => ({ pipeline: 0 }))],
  ['cube', /vkAllocateMemory.*lacks an argument/, changed('vkAllocateMemory', () => ({ pAllocateInfo: null }))],
  ['cube', /vkQueueSubmit.*is still being recorded/, without('vkEndCommandBuffer')],
  ['cube', /vkCmd.*has not been begun/, without('vkBeginCommandBuffer')],
  ['cube', /vkEndCommandBuffer.*is inside a render pass/, without('vkCmdEndRenderPass')],
  ['cube', /vkCmdDraw.*is outside a render pass/, without('vkCmdBeginRenderPass')],
  ['cube', /vkFreeCommandBuffers.*is pending/, without('vkWaitForFences')],
  ['cube', /vkWaitForFences.*waits for fence/, without('vkQueueSubmit')],
  ['cube', /vkQueueSubmit.*waits for semaphore/, without('vkAcquireNextImageKHR')],
  ['cube', /writes up to byte \d+ of memory/, changed('carbonWriteMemory', () => ({ offset: 2 ** 30 }))],
  [
    'secondary',
    /was begun for one submit/,
    changed('vkBeginCommandBuffer', ({ pBeginInfo }) => ({
      pBeginInfo: { ...pBeginInfo, flags: pBeginInfo.flags | 1 },
    })),
  ],
  ['timeline', /vkQueueSubmit.*waits for timeline semaphore \d+ to reach 1,/, without('vkSignalSemaphore')],
  ['events', /vkQueueSubmit.*waits for event/, without('vkSetEvent')],
  ['gles', /glAttachShader.*GLProgram 5 has not been created/, without('glCreateProgram')],
  ['gles', /glClear.*has no current context/, without('eglMakeCurrent')],
  ['opencl', /cl_kernel \d+ has not been created/, without('clCreateKernel')],
  ['opencl', /cl_event \d+ was destroyed by/, releasedAtOnce],
  ['opencl', /waits for user event/, without('clSetUserEventStatus')],
])('a damaged %s trace gives %s', async (name, message, damage) => {
  const { ok, problems } = await verify(streamOf(damage(await listed((await PROGRAMS[name]()).calls))));
  expect([ok, problems[0]?.text]).toEqual([false, expect.stringMatching(message)]);
});

test('the command passes a sound bundle, and finds a changed byte in its data', async () => {
  const { calls } = await recordedCube();
  const path = join(scratch(), 'stored.pvrcbn');
  await writeTrace(path, calls, { store: true });
  expect((await carbon(['verify', path])).stdout).toMatch(/^\d+ calls checked, no problems\n$/);
  const bytes = readFileSync(path);
  bytes[bytes.indexOf('data-0-000000') + 2000] ^= 1;
  writeFileSync(path, bytes);
  const { status, stdout } = await attemptCarbon(['verify', path, '--json']);
  expect([status, JSON.parse(stdout).problems]).toEqual([
    1,
    [{ kind: 'damage', call: null, text: expect.stringContaining('data-0') }],
  ]);
});
