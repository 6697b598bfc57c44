import { streamOf } from '@pvrcbn/format';
import { opencl } from '@pvrcbn/native-capture/opencl';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { applyTransforms, delimitFrames, dropQueries, filterCalls, mapCalls, simpleSampling } from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { NAMED_EDITS } from '../../src/loading/named-edits.js';
import { transformFromText } from '../../src/loading/named-transform.js';

const boundary = (flags) => ({ submitCount: 1, pSubmits: [{ pNext: [{ $type: 'VkFrameBoundaryEXT', flags }] }] });
const CALLS = [
  ['vkQueueWaitIdle', {}, { setup: true }],
  ['vkEnumeratePhysicalDevices'],
  ['vkGetPhysicalDeviceFeatures2KHR'],
  ['vkCmdDraw', { vertexCount: 6 }, { thread: 2 }],
  ['vkQueueSubmit', boundary(0)],
  ['vkQueueWaitIdle'],
  ['vkQueueSubmit', boundary(VK.VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT)],
  ['vkGetFenceStatus', {}, { result: VK.VK_NOT_READY }],
  ['vkGetFenceStatus'],
  ['vkQueuePresentKHR', {}, { endsFrame: true }],
].map(([name, args = {}, place], number) => vulkan.create(name, args, { number, frame: 4, ...place }));

async function run(transform, input = CALLS) {
  const { calls, reports } = applyTransforms(streamOf(input), [transform]);
  const output = [];
  for await (const call of calls) output.push(call);
  return { output, report: reports[0] };
}

const fromText = (text) => transformFromText(text, NAMED_EDITS, () => Promise.reject(new Error('no such file')));

test('mapCalls replaces, adds and drops, and places added calls beside their source', async () => {
  const { output, report } = await run(
    mapCalls(async (call) => {
      if (call.name === 'vkCmdDraw') return [call.with({ vertexCount: 3 }), vulkan.create('vkCmdDispatch', {})];
      return call.number > 4 ? [] : undefined;
    }),
  );
  expect(output.map(({ number }) => number)).toEqual([0, 1, 2, 3, null, 4]);
  expect(output[3].args.vertexCount).toBe(3);
  expect([output[4].frame, output[4].thread, report.changed]).toEqual([4, 2, 6]);
  await expect(run(mapCalls(() => null))).rejects.toThrow('return [] to drop one');
});

test('filterCalls counts what it drops', async () => {
  const { output, report } = await run(filterCalls(({ name }) => name !== 'vkQueueSubmit'));
  expect([output.length, report.dropped]).toEqual([8, { vkQueueSubmit: 2 }]);
});

test('dropQueries keeps queries that give handles or end a wait', async () => {
  expect((await run(dropQueries())).output.map(({ number }) => number)).toEqual([0, 1, 3, 4, 5, 6, 8, 9]);
});

test('delimitFrames numbers frames anew from the first, and leaves the set-up alone', async () => {
  const { output } = await run(await fromText('delimitFrames=vkQueueWaitIdle,vkFrameBoundary'));
  expect(output.map(({ frame, endsFrame }) => frame + (endsFrame ? '|' : '')).join(' ')).toBe('4 4 4 4 4 4| 5| 6 6 6');
});

test('delimitFrames warns when no frame is left', async () => {
  expect((await run(delimitFrames({ delimiters: ['glFinish'] }))).report.warnings).toHaveLength(1);
});

test('an experiment says when it finds nothing to change, or has no meaning for the API', async () => {
  expect((await run(simpleSampling())).report.warnings).toEqual(['the trace has nothing that this changes']);
  await expect(run(simpleSampling(), [opencl.create('clFinish', {})])).rejects.toThrow('has no meaning for OpenCL');
});

test.each([
  ['cutAfter=120.0', 'is neither'],
  ['constantColour=red', 'not a colour'],
  ['replaceShader=shader:x', 'must be a whole number'],
  ['replaceShader=3,file:a.spv', 'cannot read a.spv'],
  ['delimitFrames', 'needs the option delimiters'],
  ['delimitFrames=glDraw', 'not a frame delimiter'],
  ['delimitFrames=colour:red', 'has no option colour'],
  ['delimitFrames=glFlush,delimiters:glFinish', 'twice'],
  ['dropQueries=1', 'takes no options'],
])('%s is refused', async (text, message) => {
  await expect(fromText(text)).rejects.toThrow(message);
});
