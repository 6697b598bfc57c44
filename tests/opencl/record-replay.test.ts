import { join } from 'node:path';
import { writeTrace } from '@pvrcbn/format/node';
import { replay } from '@pvrcbn/native-capture/node';
import { opencl } from '@pvrcbn/native-capture/opencl';
import { describe, expect, it } from 'vitest';
import { attemptCarbon, carbon, inRepository, run, scratch } from '../support/index.js';
import { BY_READS, checkedReplay, collect, FFMPEG, OPENCL_CASES, opened, recordParts } from './opencl-cases.js';

describe("ffmpeg's avgblur_opencl", () => {
  it('gives the same frames under the recorder, and its trace and a trim check until an input byte changes', async () => {
    const [whole, cut, changed] = ['whole', 'cut', 'changed'].map((name) => join(scratch(), `${name}.pvrcbn`));
    const alone = await run(FFMPEG);
    const recorded = await carbon(['record', '-o', whole, '--', ...FFMPEG], { env: BY_READS });
    expect(alone.stdout.match(/^0,/gm)).toHaveLength(6);
    expect(recorded.stdout).toBe(alone.stdout);
    expect(await checkedReplay(whole)).toBe(6);
    await carbon(['trim', whole, '--frames', '3-4', '-o', cut]);
    expect(await checkedReplay(cut)).toBe(2);

    const calls = await collect((await opened(cut)).calls());
    const at = calls.findLastIndex(({ name }) => name === 'clEnqueueWriteImage');
    const ptr = (await calls[at].args.ptr.read()).slice();
    ptr[1000] ^= 0x80;
    await writeTrace(changed, calls.with(at, calls[at].with({ ptr })));
    const { status, stderr } = await attemptCarbon(['replay', changed, '--offscreen', '--check']);
    expect(stderr).toMatch(/clEnqueueReadImage.*differs/);
    expect(status).toBe(1);
  });
});

describe('the OpenCL recorder', () => {
  it('hides what cannot be replayed, and says once why a call fails', async () => {
    expect((await run([OPENCL_CASES, 'features'])).stdout).toMatch(/shared memory.*native kernels/s);
    const { stdout, stderr } = await recordParts([OPENCL_CASES, 'features']);
    expect(stdout).toBe('byte stores\nshared memory\n');
    expect(stderr).toMatch(/clCreateCommandBufferKHR is hidden/);
    expect(stderr.match(/clEnqueueNativeKernel fails under the recorder/g)).toHaveLength(1);
  });

  it('follows a program that opens the library itself', async () => {
    const { stdout, path } = await recordParts([inRepository('tests/programs/build/opencl-dlopen')]);
    expect(stdout).toBe('42\n');
    expect(await checkedReplay(path)).toBe(1);
  });

  it('records every query of clinfo', async () => {
    const { stdout, path } = await recordParts(['clinfo']);
    expect(stdout).toMatch(/Preferred work group size multiple \(kernel\) +\d/);
    expect((await opened(path)).info.callsByName.clGetDeviceInfo).toBeGreaterThan(100);
    await checkedReplay(path);
  });

  it.each([
    ['clEnqueueRead', 3],
    ['clEnqueueMap', 13],
    ['clEnqueueRead,clEnqueueMap', 16],
    ['clFinish', 14],
    ['eglSwapBuffers', 0],
  ])('ends frames at %s [option frameDelimiters]', async (PVRCARBON_frame_delimiters, count) => {
    const { path } = await recordParts([OPENCL_CASES, 'maps', '3'], { PVRCARBON_frame_delimiters });
    expect((await opened(path)).info.frames.count).toBe(count);
  });

  it('tells handles from numbers, and inputs from outputs', async () => {
    const argumentsOf = async (name: string) => {
      const calls = await collect((await opened((await recordParts([OPENCL_CASES, name, '1'])).path)).calls());
      return calls
        .filter((call) => call.name === 'clSetKernelArg')
        .map(({ args }) => Object.keys(args.arg_value).join());
    };
    expect(await argumentsOf('arguments')).toEqual(['memory', '', 'value', 'value', 'value']);
    expect(await argumentsOf('sampled-images')).toEqual(['sampler', 'memory', 'input', 'value']);
    expect(await argumentsOf('typedefs')).toEqual(['memory', 'input', 'sampler', 'value']);
  });

  it('puts two APIs in one trace, unless one is chosen', async () => {
    const { path } = await recordParts([OPENCL_CASES, 'two-apis', '3'], {});
    expect((await opened(path)).info).toMatchObject({ apis: ['gles', 'opencl'], frames: { count: 3 } });
    expect(await checkedReplay(path)).toBe(6);
    const chosen = await recordParts([OPENCL_CASES, 'two-apis', '1'], { PVRCARBON_api: 'opencl' });
    expect((await opened(chosen.path)).info.apis).toEqual(['opencl']);
  });
});

it('refuses to export shared virtual memory as C++, by name', async () => {
  const { path } = await recordParts([OPENCL_CASES, 'svm-pointers', '1']);
  const { status, stderr } = await attemptCarbon(['export', 'cpp', path, '-o', join(scratch(), 'export')]);
  expect(stderr).toMatch(/clSVMAlloc.*shared virtual memory cannot be exported/);
  expect(status).toBe(2);
});

describe('the OpenCL player', () => {
  const failures = async (calls) => (await replay(calls, { offscreen: true, check: true, waitLimit: 0.2 })).problems;

  it('finds a wrong map, and a wrong read that finished late', async () => {
    const calls = await collect((await opened((await recordParts([OPENCL_CASES, 'gated-reads', '1'])).path)).calls());
    const wrong = calls.map((call) =>
      call.name === 'clCreateBuffer' ? call.with({ host_ptr: new Uint8Array(1024) }) : call,
    );
    expect((await failures(wrong)).map(({ text }) => text.replace(/\d+/, 'N')).sort()).toEqual([
      'what was mapped by call N differs from the recording',
      'what was read by call N differs from the recording',
    ]);
    const stuck = calls.filter(({ name }) => name !== 'clSetUserEventStatus');
    expect((await failures(stuck))[0].text).toMatch(/gave up waiting.*user event/);
  });

  it('names a missing object, and data that is too short', async () => {
    const calls = await collect((await opened((await recordParts([OPENCL_CASES, 'feedback', '1'])).path)).calls());
    expect((await failures([opencl.create('clFinish', { command_queue: 9 })]))[0].text).toMatch(
      /cl_command_queue 9 does not exist/,
    );
    const short = calls.map((call) =>
      call.name === 'clEnqueueWriteBuffer' ? call.with({ ptr: new Uint8Array(4) }) : call,
    );
    expect((await failures(short))[0].text).toBe('ptr holds 4 where its count says 1024');
  });
});
