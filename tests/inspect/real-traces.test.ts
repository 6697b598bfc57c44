import { join } from 'node:path';
import { sameBytes } from '@pvrcbn/format/internal/calls';
import { writeTrace } from '@pvrcbn/format/node';
import { replay } from '@pvrcbn/native-capture/node';
import { callsFromJson, diffText, diffTraces, dumpCalls, stateAt, summarise } from '@pvrcbn/transforms';
import { trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, test } from 'vitest';
import { driverEnv, glmark, inRepository, scratch, vulkanCase } from '../support/index.js';
import { opened, recorded } from './recorded.js';

const GRABS = ['--grab', 'all'];
const CL_FRAMES = ['--config', '{"frameDelimiters":"clEnqueueRead"}'];

describe.each([
  ['vkcube', ['vkcube', '--c', '6', '--width', '64', '--height', '64'], GRABS, 'VkImage'],
  ['secondary command buffers', vulkanCase('commands-secondary'), GRABS, 'VkBuffer'],
  ['glmark2', glmark(['texture', 'shadow'], 3, '64x64'), GRABS, 'GLTexture'],
  ['OpenCL', [inRepository('tests/programs/build/opencl-cases'), 'feedback', '6'], CL_FRAMES, 'cl_mem'],
])('the trace of %s', (_, command, flags, resource) => {
  let path: string;
  beforeAll(async () => {
    path = await recorded(command, flags);
  });

  test('has a device and memory', async () => {
    const { devices, memory } = await summarise(await opened(path));
    expect(devices).toMatchObject([{ name: expect.stringMatching(/\w/) }]);
    expect(memory.resources[resource].peakBytes).toBeGreaterThan(0);
  });

  test('that C++ wrote is encoded to the same bytes by TypeScript', async () => {
    const differing = [];
    for await (const call of (await opened(path)).calls()) {
      // A call with bulk data apart is never the same, even as itself.
      if (sameBytes(call, call) && !sameBytes(call, call.with({}))) differing.push(call.name);
    }
    expect(differing).toEqual([]);
  });

  test('that TypeScript writes anew from JSON is the same, and C++ plays it with the recorded results', async () => {
    const [original, again] = [await opened(path), join(scratch(), 'again.pvrcbn')];
    await writeTrace(again, callsFromJson(dumpCalls(original, { json: true })).calls);
    expect(diffText(await diffTraces(original, await opened(again)))).toMatch(
      `All ${original.info.calls - (original.info.callsByName.carbonFrameGrab ?? 0)} calls match.`,
    );
    const { problems, checks } = await replay(again, { offscreen: true, check: true, env: driverEnv('1.3') });
    expect(problems).toEqual([]);
    expect(checks).toBeGreaterThan(0);
  });

  test.each([false, true])("has a trim that starts in the original's state (keepUnused: %s)", async (keepUnused) => {
    const [{ path: cut }] = await trimFile(path, join(scratch(), 'cut.pvrcbn'), { frames: 4, keepUnused });
    const [original, trim] = [await opened(path), await opened(cut)];
    const { value: first } = await trim.calls({ first: 4 })[Symbol.asyncIterator]().next();
    const [expected, state] = [await stateAt(original, first.number), await stateAt(trim, first.number)];
    if (keepUnused) expect(JSON.stringify(state)).toBe(JSON.stringify(expected));
    const kept = Object.entries(state.objects);
    expect(kept.length).toBeGreaterThan(4);
    for (const [id, object] of kept) expect(object).toEqual(expected.objects[id]);
  });
});
