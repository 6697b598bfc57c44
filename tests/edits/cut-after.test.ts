import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { cutAfter, mapCalls, trim } from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { inRepository } from '../support/index.js';
import { BACKGROUND, glesScene } from './gles-scene.js';
import { addressesOf, colours, listed, otherThan, played, recorded, recordedCase, recordedCube } from './playback.js';

const cut = (program, at) => played(program, cutAfter({ at }));

/** The bounds of the pixels in which two pictures differ, as left, top, width and height. */
function changedArea(before, after) {
  const old = colours(before);
  const changed = colours(after).flatMap((colour, at) => (colour === old[at] ? [] : at));
  const [xs, ys] = [changed.map((at) => at % after.width), changed.map((at) => Math.floor(at / after.width))];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return [left, top, Math.max(...xs) + 1 - left, Math.max(...ys) + 1 - top];
}

const previous = (address) => address.replace(/\d+$/, (index) => `${index - 1}`);

test('vkcube shows its clear colour before its draw, and the frame after it, also in a trim', async () => {
  const cube = await recordedCube();
  const [draw] = await addressesOf(cube, 1, 'vkCmdDraw');
  const [whole, before, after] = [await played(cube), await cut(cube, previous(draw)), await cut(cube, draw)];
  expect(otherThan(before.frames[1], '333333')).toEqual([]);
  expect(after.frames.map(colours)).toEqual(whole.frames.map(colours));
  const trimmed = await played(cube, trim({ frames: '1' }), cutAfter({ at: draw }));
  expect(colours(trimmed.frames[1])).toEqual(colours(whole.frames[1]));
});

test.each([
  ['commands-secondary', 'in a secondary buffer', 1],
  ['subpasses', 'in the first of two subpasses', 0],
  ['dynamic-rendering', 'in a pass that suspends', 0],
])('%s: a cut %s shows just that draw', async (name, _, which) => {
  const program = await recordedCase(name);
  const draw = (await addressesOf(program, 1, 'vkCmdDraw'))[which];
  const [before, after] = [await cut(program, previous(draw)), await cut(program, draw)];
  expect(changedArea(before.frames[1], after.frames[1])).toEqual([13, 7, 24, 24]);
});

test('a cut in a secondary buffer of a resumed pass, or between its pieces, finishes the pass', async () => {
  const program = await recordedCase('dynamic-rendering');
  const [, draw] = await addressesOf(program, 0, 'vkCmdDraw');
  const [between] = await addressesOf(program, 0, 'vkCmdEndRendering');
  const after = await cut(program, draw);
  expect(colours(after.last)).toEqual(colours((await played(program)).frames[0]));
  expect(changedArea((await cut(program, between)).last, after.last)).toEqual([16, 37, 24, 24]);
});

test('a cut closes an open query, and keeps a layout that was destroyed after recording', async () => {
  const program = await recordedCase('query-copied');
  const [at] = await addressesOf(program, 1, 'vkCmdBeginQuery');
  const added = (await listed((await cut(program, at)).calls)).filter((call) => call.added);
  expect(added.map(({ name }) => name)).toContain('vkCmdEndQuery');

  const cube = await recordedCube();
  const [draw] = await addressesOf(cube, 0, 'vkCmdDraw');
  const destroy = (await listed(cube.calls)).find(({ name }) => name === 'vkDestroyPipelineLayout');
  const early = mapCalls((call) =>
    call.number === Number.parseInt(draw, 10) ? [destroy.at({ number: null }), call] : call,
  );
  expect(otherThan((await played(cube, early, cutAfter({ at: draw }))).last, '333333').length).toBeGreaterThan(1000);
});

test('a target that the program would discard is stored', async () => {
  const program = await recordedCase('draw-over');
  const [at] = await addressesOf(program, 0, 'vkCmdDraw');
  const discard = mapCalls((call) => {
    if (call.name !== 'vkCreateRenderPass') return call;
    const pAttachments = call.args.pCreateInfo.pAttachments.map((each) => ({
      ...each,
      storeOp: VK.VK_ATTACHMENT_STORE_OP_DONT_CARE,
    }));
    return call.with({ pCreateInfo: { ...call.args.pCreateInfo, pAttachments } });
  });
  const pass = (await listed((await played(program, discard, cutAfter({ at }))).calls)).find(
    ({ name }) => name === 'vkCreateRenderPass',
  );
  expect(pass.args.pCreateInfo.pAttachments[0].storeOp).toBe(VK.VK_ATTACHMENT_STORE_OP_STORE);
});

test('a dispatch shows the image that it stores to', async () => {
  const program = await recordedCase('descriptor-texels-and-storage-images');
  const [at] = await addressesOf(program, 0, 'vkCmdDispatch');
  const [atCut, whole] = [await cut(program, at), await played(program)];
  expect(atCut.last.raw).toMatchObject({ format: 'R32_UINT', bytes: whole.frames[0].raw.bytes });
});

test('a submit that waits for a later signal still finishes', async () => {
  const program = await recordedCase('timeline-wait-before-signal');
  const all = await listed(program.calls);
  const signal = all.findIndex(({ name }) => vulkan.canonical(name) === 'vkSignalSemaphore');
  const { reports } = await cut(program, all.slice(0, signal).findLast(({ name }) => name === 'vkQueueSubmit').number);
  expect(reports[0].warnings).toEqual([expect.stringContaining('the host signals it at the cut')]);
});

test('a cut at a call that only records ends the recording, and says how to run it', async () => {
  const cube = await recordedCube();
  const { number } = (await listed(cube.calls)).find(({ name }) => name === 'vkCmdDraw');
  const { calls, reports } = await cut(cube, number);
  const names = (await listed(calls)).slice(-4).map(({ name }) => name);
  expect(names).toEqual(['vkCmdDraw', 'vkCmdEndRenderPass', 'vkEndCommandBuffer', 'vkDeviceWaitIdle']);
  expect(reports[0].warnings[0]).toContain('SUBMIT.BUFFER.COMMAND');
});

test('a place that is not in the trace is refused', async () => {
  const cube = await recordedCube();
  const submit = Number.parseInt((await addressesOf(cube, 0, 'vkCmdDraw'))[0], 10);
  await expect(cut(cube, 99999)).rejects.toThrow('no call 99999');
  await expect(cut(cube, '0.0.0')).rejects.toThrow('is not a Vulkan submit');
  await expect(cut(cube, `${submit}.1.0`)).rejects.toThrow('has no buffer 1');
  await expect(cut(cube, `${submit}.0.99`)).rejects.toThrow('has no command 99');
  await expect(cut(cube, `${submit}.0.0.0.0`)).rejects.toThrow('has no buffer 0');
});

test('OpenGL ES shows the first square alone after its draw, and ends the query', async () => {
  const scene = glesScene();
  const { frames, calls } = await cut(scene, scene.all.findLast(({ name }) => name === 'glDrawElements').number);
  expect(frames.map((frame) => otherThan(frame, BACKGROUND).length)).toEqual([2 * 32 * 32 - 16 * 16, 32 * 32]);
  expect((await listed(calls)).at(-2)).toMatchObject({ name: 'glEndQuery', added: true });
});

test('OpenCL completes a user event that work is waiting for', async () => {
  const program = await recorded([inRepository('tests/programs/build/opencl-cases'), 'user-events', '2']);
  const all = await listed(program.calls);
  const before = all.slice(
    0,
    all.findIndex(({ name }) => name === 'clSetUserEventStatus'),
  );
  const { reports } = await cut(program, before.findLast(({ name }) => name.startsWith('clEnqueue')).number);
  expect(reports[0].warnings).toEqual([expect.stringContaining('completed at the cut')]);
});
