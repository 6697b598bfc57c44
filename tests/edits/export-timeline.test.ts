import { timeline } from '@pvrcbn/transforms/node';
import { expect, test } from 'vitest';
import { TraceEvents } from '../../packages/transforms/src/export/timeline/trace-events.js';
import { glesScene } from './gles-scene.js';
import { listed, recordedCase, recordedCube, recordedOpenCl, strictly } from './playback.js';

/** Perfetto truncates each time to nanoseconds, and drops a slice that starts below 0 or crosses another's end. */
function imported(text) {
  const all = JSON.parse(text)
    .traceEvents.filter(({ ph }) => ph === 'X')
    .map((slice) => ({ ...slice, ts: Math.trunc(slice.ts * 1000), dur: Math.trunc(slice.dur * 1000) }));
  const crosses = (a, b) => a.tid === b.tid && a.ts < b.ts && b.ts < a.ts + a.dur && a.ts + a.dur < b.ts + b.dur;
  expect(all.filter((slice) => !(slice.ts >= 0) || all.some((other) => crosses(other, slice)))).toEqual([]);
  return all;
}

async function slices({ calls, env }, frames?) {
  let text = '';
  await timeline(calls, { ...strictly(env), frames, write: (piece) => (text += piece) });
  const all = imported(text);
  return { host: all.filter(({ pid }) => pid === 1), device: all.filter(({ pid }) => pid === 2) };
}

test("a timeline has each of a frame's calls, and the draw inside its pass, after its submit", async () => {
  const cube = await recordedCube();
  const { host, device } = await slices(cube, '1');
  const expected = await listed(cube.trace.calls({ first: 1, last: 1 }));
  expect(host.filter(({ args }) => 'call' in args).map(({ name }) => name)).toEqual(expected.map(({ name }) => name));
  expect(device.map(({ name }) => name)).toEqual(['command buffer', 'render pass', 'vkCmdDraw']);
  const [, pass, draw] = device;
  expect(pass.dur).toBeGreaterThan(0);
  expect(draw.ts).toBeGreaterThanOrEqual(host.find(({ name }) => name === 'vkQueueSubmit').ts);
  expect(draw.ts + draw.dur).toBeLessThanOrEqual(pass.ts + pass.dur);
});

test.each([
  ['a suspended pass', () => recordedCase('dynamic-rendering'), 'render pass'],
  ['OpenGL ES', glesScene, 'glDrawArrays'],
  ['OpenCL', () => recordedOpenCl('user-events'), 'clEnqueueReadBuffer'],
  ['a cloned kernel', () => recordedOpenCl('kernels-in-program'), 'stir'],
])('%s has device times', async (_, program, name) => {
  const { device } = await slices(await program());
  expect(device.filter((slice) => slice.name === name).length).toBeGreaterThanOrEqual(2);
  expect(device.some(({ dur }) => dur > 0)).toBe(true);
});

function deviceSlices(stretches) {
  const events = new TraceEvents();
  const span = { track: 'Queue', name: 'work', address: [1], frame: 0 };
  events.spans(stretches.map(([from, to]) => ({ span, from, to })));
  return imported(events.end());
}

test('slices that touch keep their nanoseconds, and one track', () => {
  const stretches = Array.from({ length: 500 }, (_, at) => [1001 * at, 1001 * (at + 1)]);
  const slices = deviceSlices(stretches);
  expect(slices.map(({ ts, dur }) => [ts, ts + dur])).toEqual(stretches);
  expect(new Set(slices.map(({ tid }) => tid)).size).toBe(1);
});

test('work that overlaps other work without lying inside it gets another track', () => {
  const [first, inside, crossing, later] = deviceSlices([
    [50, 150],
    [0, 100],
    [10, 20],
    [120, 130],
  ]).map(({ tid }) => tid);
  expect([inside, later, crossing === first]).toEqual([first, first, false]);
});
