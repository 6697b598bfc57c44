import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { record } from '@pvrcbn/native-capture/node';
import { describe, expect, it } from 'vitest';
import { attempt, display, driverEnv, scratch, vulkanCase } from '../support/index.js';
import { alone, probe, read } from './probe.js';

async function recordCase(name: string) {
  const folder = scratch();
  const env = { PATH: process.env.PATH, ...driverEnv('1.3'), ...(await display()) };
  const result = await record(vulkanCase(name, { frames: 4 }), {
    output: join(folder, 'a.pvrcbn'),
    env,
    cwd: folder,
    stdio: 'ignore',
    signal: AbortSignal.timeout(60_000),
  });
  return {
    ...result,
    files: readdirSync(folder)
      .filter((file) => file.includes('.pvrcbn'))
      .sort(),
    ...(await read(join(folder, 'a.pvrcbn'))),
  };
}

describe('a Vulkan program', () => {
  it.each([
    ['exit', 0, true],
    ['underscore-exit', 0, false],
    ['abort', 134, false],
    ['crash', 139, false],
    ['sigint', 130, false],
    ['sigkill', 137, false],
  ])('keeps every frame after %s', async (ending, status, complete) => {
    expect(await recordCase(`ending-${ending}`)).toMatchObject({
      status,
      complete,
      frames: { count: 4 },
      unfinished: [],
      files: ['a.pvrcbn'],
    });
  });

  it('has the call named in which it was killed', async () => {
    expect((await recordCase('ending-killed-in-wait')).unfinished).toEqual([{ name: 'vkWaitForFences', thread: 0 }]);
  });

  it('gets no file for a child that makes no call', async () => {
    expect(await recordCase('ending-fork')).toMatchObject({
      status: 0,
      complete: true,
      frames: { count: 4 },
      files: ['a.pvrcbn'],
    });
  });

  it('gets a second file for a child that does', async () => {
    const { traces, files } = await recordCase('ending-fork-exec');
    expect(files).toEqual(['a-1.pvrcbn', 'a.pvrcbn']);
    expect(traces.map(({ info }) => info.frames.count).sort()).toEqual([3, 4]);
  });
});

describe('the core', () => {
  it('keeps the last call that returned, over several parts', async () => {
    const { trace } = await alone('draws=100000 work=last dieInDriver');
    const { calls, unfinished } = await read(trace);
    expect([calls.length, calls.at(-1).args.label, unfinished]).toEqual([
      100001,
      'last',
      [{ name: 'toyWork', thread: 0 }],
    ]);
  });

  it('keeps the contents of parts whose mapping has been used again', async () => {
    const { calls, loss } = await read((await alone('uploadFrames=200 raise=9')).trace);
    const stamps = calls.flatMap(({ args: { bytes } }) => (bytes ? [[bytes[0], bytes[99_999]]] : []));
    expect([stamps, loss]).toEqual([
      Array.from({ length: 200 }, (_, seed) => [seed, (seed + (99_999 % 251)) % 256]),
      undefined,
    ]);
  });

  it('gives a forked child a trace of its own', async () => {
    const { cwd, trace } = await alone('frames=2 fork=3 frames=2');
    expect(await read(trace)).toMatchObject({ frames: { count: 4 }, complete: true });
    expect((await read(join(cwd, 'recorder-probe-1.pvrcbn'))).names).toEqual(Array(3).fill('toyPresent'));
  });

  it('ends the recording, and not the program, when a part cannot be written', async () => {
    const cwd = scratch();
    const limited = [
      'bash',
      '-c',
      'ulimit -f 512; exec "$@"',
      '-',
      ...probe('frames=3 upload=900000 frames=3 say=done'),
    ];
    const { status, stdout, stderr } = await attempt(limited, { cwd });
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'done\n' });
    expect(stderr).toMatch(/^carbon: error: cannot write .*; the recording ends here, and the program goes on\n$/);
    const kept = await read(join(cwd, 'recorder-probe.pvrcbn'));
    expect(kept).toMatchObject({ frames: { count: 3 }, complete: false, properties: { stopped: expect.any(String) } });
    expect([kept.loss, existsSync(join(cwd, 'recorder-probe.pvrcbn'))]).toEqual([undefined, false]);
  });
});
