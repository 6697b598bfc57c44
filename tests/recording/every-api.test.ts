// The options that the recorder's core implements, but that each API's entry points must take part in.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { frameGrabs } from '@pvrcbn/format';
import { record, recorderEnvironment, replay } from '@pvrcbn/native-capture/node';
import { cutRanges } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import { GLES_CASES } from '../gles/recorded.js';
import { OPENCL_CASES, opened } from '../opencl/opencl-cases.js';
import { display, driverEnv, run, scratch, vulkanCase } from '../support/index.js';

const PROGRAMS = [
  { api: 'vulkan', command: vulkanCase('draw'), delimiter: 'vkQueuePresentKHR' },
  { api: 'gles', command: [GLES_CASES, 'rendered-earlier'], delimiter: 'eglSwapBuffers' },
  { api: 'opencl', command: [OPENCL_CASES, 'independent-frames', '6'], delimiter: 'clEnqueueRead' },
] as const;

describe.each(PROGRAMS)('on $api', ({ api, command, delimiter }) => {
  const usual = { frameDelimiters: delimiter, frameGrab: { enable: true } };

  async function alone(options: object) {
    const output = join(scratch(), 'a.pvrcbn');
    await run([...command], { window: true, env: recorderEnvironment({ output, options: { ...usual, ...options } }) });
    return existsSync(output) ? opened(output) : undefined;
  }

  it('the program runs unrecorded [option enable] [option processName] [option api] [api vulkan gles opencl]', async () => {
    const others = [{ enable: false }, { processName: 'game' }, { api: api === 'opencl' ? 'gles' : 'opencl' }];
    for (const options of others) expect(await alone(options)).toBeUndefined();
  });

  it('each call is logged, up to the last frame [option debug.outputCalls] [option exitAfterFrame] [api vulkan gles opencl]', async () => {
    const log = join(scratch(), 'log');
    const { info } = await alone({
      api,
      processName: basename(command[0]),
      exitAfterFrame: 2,
      debug: { outputCalls: true, log },
    });
    expect(info).toMatchObject({ frames: { count: 3 }, complete: true });
    const logged = readFileSync(log, 'utf8').match(/(?<=^carbon: call: \d+ t\d+ )\w+/gm);
    expect([logged.length, new Set(logged)]).toEqual([info.calls, new Set(Object.keys(info.callsByName))]);
  });

  it('a range replays, with or without what it never uses [option frames] [option ranges.dropUnused] [api vulkan gles opencl]', async () => {
    const env = { ...process.env, ...driverEnv('1.3'), ...(await display()) };
    const setupCalls = [];
    for (const dropUnused of [true, false]) {
      const options = { ...usual, frames: '4', ranges: { dropUnused } };
      const signal = AbortSignal.timeout(200_000);
      const { traces } = await record(command, {
        output: join(scratch(), 'a.pvrcbn'),
        options,
        env,
        cutRanges,
        signal,
        stdio: 'ignore',
      });
      const { ok, frames } = await replay(traces[0].path, { offscreen: true, strict: true, env });
      expect({ ok, frames, first: traces[0].info.frames.first }).toEqual({ ok: true, frames: 1, first: 4 });
      setupCalls.push(traces[0].info.setupCalls);
    }
    expect(setupCalls[0]).toBeLessThan(setupCalls[1]);
  });

  if (api === 'opencl') return;

  it('chosen frames are grabbed small [option frameGrab.enable] [option frameGrab.frames] [option frameGrab.downscale] [api vulkan gles]', async () => {
    const trace = await alone({ frameGrab: { enable: true, frames: '1,4', downscale: 4 } });
    const grabs = [];
    for await (const { frame, width, height } of frameGrabs(trace)) grabs.push([frame, width, height]);
    expect(grabs).toEqual([
      [1, 16, 16],
      [4, 16, 16],
    ]);
    expect(await replay(trace, { offscreen: true, strict: true, env: driverEnv('1.3') })).toMatchObject({ ok: true });
  });
});

it.each([[vulkanCase('threads-recording')], [[GLES_CASES, 'threads']], [[OPENCL_CASES, 'threads']]])(
  'the threads of %s take turns, and none waits for ever [option debug.serialiseCalls] [api vulkan gles opencl]',
  async (command) => {
    const output = join(scratch(), 'a.pvrcbn');
    const options = { debug: { serialiseCalls: true }, frameGrab: { enable: true } };
    await run(command, { window: true, env: recorderEnvironment({ output, options }) });
    const trace = await opened(output);
    expect(Object.keys(trace.info.callsByThread).length).toBeGreaterThan(1);
    expect((await replay(trace, { offscreen: true, strict: true, env: driverEnv('1.3') })).problems).toEqual([]);
  },
);
