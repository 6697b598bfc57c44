// These need only recorder-probe, so they also run against a build with ThreadSanitizer:
//   cmake -S packages/native-capture -B build/tsan -G Ninja -DCARBON_APIS= -DCARBON_SANITIZE=thread
//   ninja -C build/tsan recorder-probe
//   CARBON_NATIVE_DIR=build/tsan npx vitest run tests/recording/threads.test.ts
import { join } from 'node:path';
import { bundleParts } from '@pvrcbn/format/node';
import { expect, it } from 'vitest';
import { scratch, start } from '../support/index.js';
import { alone, probe, read } from './probe.js';
import { followLive, startServer } from './server.js';

/**
 * In each round, each of eight threads makes an object, draws with it 20 times and uploads. Another then draws 20 times
 * and destroys it, but for the last object of all. Two threads present in every fifth round.
 */
const callsInRelay = (rounds: number): number => 8 * rounds * 43 - 21 + (2 * rounds) / 5;

/** The calls of the step `relay` are in an order that could be replayed, and its uploads are intact. */
function expectSoundRelay(calls): void {
  /** By object: its draws so far, or -1 once it is destroyed. */
  const draws = new Map<number, number>();
  const faults = [];
  for (const call of calls) {
    const { object, count, bytes, seed } = call.args;
    const step = (expected: number | undefined, next: number): void => {
      if (draws.get(object) === expected) draws.set(object, next);
      else faults.push(call);
    };
    if (call.name === 'toyCreate') step(undefined, 0);
    if (call.name === 'toyDraw') step(count, count + 1);
    if (call.name === 'toyDestroy') step(40, -1);
    if (call.name === 'toyUpload' && (bytes[0] !== seed || bytes[1999] !== (seed + (1999 % 251)) % 256))
      faults.push(call);
  }
  expect(faults.slice(0, 3)).toEqual([]);
  expect(draws.size).toBeGreaterThan(0);
}

it('orders the calls of eight threads that hand objects to each other', async () => {
  const { trace, status, stderr } = await alone('relay=200');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { calls, frames, bytes } = await read(trace);
  expectSoundRelay(calls);
  expect([calls.length, frames.count]).toEqual([callsInRelay(200), 80]);
  expect(bytes.data).toBeLessThan(8 * 8 * 2100);
});

it('leaves a sound folder when threads are killed in full flow', async () => {
  const cwd = scratch();
  const running = await start(probe('relay=100000'), { cwd, env: { PVRCARBON_output_verbose: '1' } });
  await running.printed(/frame 40 has ended/);
  running.child.kill('SIGKILL');
  await running.done;
  const info = await bundleParts(join(cwd, 'recorder-probe.pvrcbn.parts'), join(cwd, 'a.pvrcbn'));
  expect([info.complete, info.loss]).toEqual([false, undefined]);
  expect(info.frames.count).toBeGreaterThan(40);
  expectSoundRelay((await read(join(cwd, 'a.pvrcbn'))).calls);
});

it('lets one thread at a time into the driver, beside one that waits [option debug.serialiseCalls]', async () => {
  expect((await alone('overlap')).stdout).toBe('together\n');
  expect((await alone('overlap', { serialise_calls: true })).stdout).toBe('one at a time\n');
});

it('streams the calls of eight threads in an order that could be replayed', async () => {
  const { client, written } = await startServer();
  expect(await alone('relay=100', client)).toMatchObject({ status: 0, stderr: '', files: [] });
  const { calls, complete } = await read((await written(1))[0].path);
  expectSoundRelay(calls);
  expect([calls.length, complete]).toEqual([callsInRelay(100), true]);
});

it('holds all threads at the start of each range, though two of them end frames', async () => {
  const { cutRanges, seen } = followLive();
  const { client } = await startServer({ cutRanges });
  const { status, stderr } = await alone('relay=100', {
    ...client,
    frames: '1,2...',
    trigger_file: 'none',
    trigger_signal: 'USR1',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { calls, starts } = await seen;
  expectSoundRelay(calls);
  expect(calls.map(({ number }) => number)).toEqual([...Array(callsInRelay(100)).keys()]);
  expect(starts).toEqual(Array.from({ length: 40 }, (_, frame) => frame + 1));
});
