// Traces in format 1, which every later version must open, trim and replay. See README.md.
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { replay } from '@pvrcbn/native-capture/node';
import { verify } from '@pvrcbn/transforms';
import { trimFile } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import {
  driverEnv,
  expectSameFrames,
  frameRange,
  inRepository,
  run,
  scratch,
  screenshots,
  vulkanCase,
} from '../support/index.js';

const FIXTURES = [
  { name: 'draw-over-baked', api: 'vulkan', first: 3, last: 4, calls: 89 },
  { name: 'draw-over', api: 'vulkan', first: 0, last: 5, calls: 226 },
  { name: 'gles-ping-pong', api: 'gles', first: 0, last: 5, calls: 646 },
  { name: 'memory-read-back', api: 'vulkan', first: 0, last: 2, calls: 144 },
  { name: 'opencl-feedback', api: 'opencl', first: 0, last: 2, calls: 32 },
  { name: 'vulkan-address-in-buffers', api: 'vulkan', first: 0, last: 2, calls: 178 },
  { name: 'vulkan-query-polled', api: 'vulkan', first: 0, last: 2, calls: 195 },
  { name: 'vulkan-timeline-wait-before-signal', api: 'vulkan', first: 0, last: 2, calls: 145 },
  { name: 'vulkan-live-range', api: 'vulkan', first: 3, last: 4, calls: 140 },
  { name: 'gles-resize', api: 'gles', first: 0, last: 3, calls: 65 },
  { name: 'gles-egl-images', api: 'gles', first: 0, last: 3, calls: 117 },
  { name: 'gles-queries-and-syncs', api: 'gles', first: 0, last: 3, calls: 136 },
  { name: 'gles-uniforms', api: 'gles', first: 0, last: 3, calls: 97 },
  { name: 'gles-live-range', api: 'gles', first: 3, last: 4, calls: 228 },
  { name: 'opencl-callbacks', api: 'opencl', first: 0, last: 1, calls: 38 },
  { name: 'opencl-host-pointers', api: 'opencl', first: 0, last: 1, calls: 32 },
  { name: 'opencl-compile-and-link', api: 'opencl', first: 0, last: 1, calls: 28 },
  { name: 'opencl-live-range', api: 'opencl', first: 2, last: 3, calls: 27 },
];

const pathOf = (name: string) => inRepository(`tests/format-1/${name}.pvrcbn`);

/** Returns how many of the grabs and read-backs in the trace the replay matched. */
async function checkedReplay(path: string): Promise<number> {
  const { ok, problems, checks } = await replay(path, {
    offscreen: true,
    check: true,
    quiet: true,
    env: driverEnv('1.3'),
  });
  expect(ok, JSON.stringify(problems)).toBe(true);
  return checks;
}

describe.each(FIXTURES)('$name', ({ name, api, first, last, calls }) => {
  it('opens', async () => {
    const trace = await openTrace(pathOf(name));
    expect(trace.info).toMatchObject({
      frames: { first, last },
      calls,
      complete: true,
      apis: expect.arrayContaining([api]),
    });
    expect((await verify(trace)).problems).toEqual([]);
    await trace.close();
  });

  it('replays as it was recorded, whole and trimmed', async () => {
    expect(await checkedReplay(pathOf(name))).toBeGreaterThan(last - first);
    const [cut] = await trimFile(pathOf(name), join(scratch(), 'cut.pvrcbn'), { frames: last });
    expect(cut.info.frames).toEqual({ first: last, last, count: 1 });
    expect(await checkedReplay(cut.path)).toBeGreaterThan(0);
  });
});

it('shows what the program shows today', async () => {
  const out = scratch();
  await run(vulkanCase('draw-over', { out }), { window: true });
  expectSameFrames(out, await screenshots(pathOf('draw-over')));
  expectSameFrames(out, await screenshots(pathOf('draw-over-baked')), frameRange(3, 4));
});
