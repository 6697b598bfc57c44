import { createCall, Schema } from '@pvrcbn/format';
import { describeProblem, replay } from '@pvrcbn/native-capture/node';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { expect, test } from 'vitest';
import { NO_DRIVER } from '../support/index.js';
import { DEVICE, POOL, QUEUE, WrittenCalls } from './written-calls.js';

const described = ({ problems }) => problems.map(describeProblem);

function withFaults() {
  const written = new WrittenCalls();
  const memory = written.memory(64);
  const fence = written.create('Fence', {});
  const commandBuffer = written.run([]);
  written.onDevice('vkDestroyBuffer', { buffer: 77 });
  written.onDevice('vkDestroyBuffer', { buffer: fence });
  written.onDevice('vkDestroyFence', { fence });
  written.onDevice('vkDestroyFence', { fence });
  written.onDevice('vkDestroyCommandPool', { commandPool: POOL });
  written.add('vkEndCommandBuffer', { commandBuffer });
  written.write(memory, 60, [1, 2, 3, 4, 5]);
  written.onDevice('vkResetFences', { fenceCount: 3, pFences: [0] });
  written.fetch(memory, 60, 4);
  return written;
}

test('a call that cannot be played is named and left out, and the replay goes on to fail', async () => {
  const result = await withFaults().play({ validate: false });
  expect(described(result)).toEqual([
    'call 12 (vkDestroyBuffer) in frame 0: VkBuffer #77 was never created, or has been destroyed',
    'call 13 (vkDestroyBuffer) in frame 0: VkBuffer #102 is a VkFence',
    'call 15 (vkDestroyFence) in frame 0: VkFence #102 was never created, or has been destroyed',
    'call 17 (vkEndCommandBuffer) in frame 0: VkCommandBuffer #103 was never created, or has been destroyed',
    'call 18 (carbonWriteMemory) in frame 0: the bytes lie outside the memory',
    'call 19 (vkResetFences) in frame 0: pFences holds 1 where its count says 3',
  ]);
  expect(result).toMatchObject({ ok: false, fetched: [[0, 0, 0, 0]] });
});

test('exitOnError stops at the first', async () => {
  const result = await withFaults().play({ validate: false, exitOnError: true });
  expect(result.problems.map(({ kind, call }) => `${kind} ${call.number}`)).toEqual(['error 12', 'fatal 12']);
  expect(result.fetched).toEqual([]);
});

test('a validation error fails the replay only if it is asked for', async () => {
  const written = new WrittenCalls();
  written.create('Buffer', { size: 16, usage: 0 });
  expect((await written.play({ validate: false })).ok).toBe(true);
  const { ok, problems } = await written.play();
  expect(ok).toBe(false);
  expect(problems[0]).toMatchObject({
    kind: 'validation',
    id: expect.stringMatching(/^VUID-/),
    call: { name: 'vkCreateBuffer', number: 5 },
  });
});

test('a wait or a poll for what never happens gives up, and one that failed when recorded is left out', async () => {
  const waits = {
    'a fence': (written) => ['vkGetFenceStatus', { fence: written.create('Fence', {}) }, VK.VK_SUCCESS],
    'an event': (written) => ['vkGetEventStatus', { event: written.create('Event', {}) }, VK.VK_EVENT_SET],
  };
  for (const [what, wait] of Object.entries(waits)) {
    const written = new WrittenCalls();
    const pFences = [written.create('Fence', {})];
    written.onDevice('vkWaitForFences', { fenceCount: 1, pFences, timeout: 2n ** 60n }, VK.VK_TIMEOUT);
    const [name, args, result] = wait(written);
    written.onDevice(name, args, result);
    const { problems } = await written.play({ validate: false, waitLimit: 0.1 });
    expect(problems).toMatchObject([{ kind: 'fatal', call: { name } }]);
    expect(problems[0].text).toContain(`gave up waiting for ${what} after 100 ms`);
  }
});

test('a call in which the driver hangs is named', async () => {
  const written = new WrittenCalls();
  const [pEvents, stage] = [[written.create('Event', {})], VK.VK_PIPELINE_STAGE_HOST_BIT];
  written.submit([['vkCmdWaitEvents', { eventCount: 1, pEvents, srcStageMask: stage, dstStageMask: stage }]]);
  written.add('vkDestroyDevice', { device: DEVICE });
  const { problems } = await written.play({ validate: false, waitLimit: 0.1 });
  expect(problems).toMatchObject([{ kind: 'fatal', text: expect.stringContaining('gave up waiting for the driver') }]);
});

test('a call in which the driver crashes is named', async () => {
  const written = new WrittenCalls();
  written.add('vkQueueSubmit', { queue: QUEUE, submitCount: 1, pSubmits: null });
  expect(described(await written.play({ validate: false }))[0]).toMatch(/^call 5 \(vkQueueSubmit\) .* SIGSEGV/);
});

test('a missing driver, layer or device is named', async () => {
  const failure = async (options) => described(await new WrittenCalls().play({ validate: false, ...options })).join();
  expect(await failure({ env: NO_DRIVER })).toContain('there is no Vulkan driver');
  expect(await failure({ layers: ['VK_LAYER_none'] })).toContain('the layer VK_LAYER_none is not installed');
  expect(await failure({ device: 'voodoo' })).toMatch(/no device matches "voodoo". The devices are 0: llvmpipe/);
});

test('a command that the player lacks stops it, and one with other values is damage', async () => {
  const call = (name) => createCall(new Schema([{ kind: 'command', name, id: 0, api: 'toy', params: [] }]), name, {});
  expect(described(await replay([call('toyDraw')]))).toEqual([
    'added call toyDraw in frame 0: this player does not know the command',
  ]);
  await expect(replay([call('vkCmdDraw')])).rejects.toMatchObject({
    name: 'TraceError',
    message: 'the trace is damaged: added call vkCmdDraw in frame 0: it is shorter than its signature says',
  });
});

test('an abort, a failing source and a failing callback each end the player', async () => {
  const written = new WrittenCalls();
  written.onDevice('vkGetFenceStatus', { fence: written.create('Fence', {}) });
  await expect(written.play({ signal: AbortSignal.timeout(200) })).rejects.toMatchObject({ name: 'TimeoutError' });
  function* broken() {
    yield written.calls[0];
    throw new Error('no more');
  }
  await expect(replay(broken())).rejects.toThrow('no more');
  await expect(written.play({ waitLimit: 0.1, onProblem: () => Promise.reject(7) })).rejects.toBe(7);
});

test('text from a trace cannot steer a terminal', () => {
  expect(describeProblem({ kind: 'warning', text: 'a\x1b[2Jb\u202ec' })).toBe('warning: a\ufffd[2Jb\ufffdc');
});
