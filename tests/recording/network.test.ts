import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { basename, join } from 'node:path';
import { Transform } from 'node:stream';
import { serve } from '@pvrcbn/native-capture/node';
import { cutRanges } from '@pvrcbn/transforms/node';
import { expect, it, onTestFinished, vi } from 'vitest';
import {
  CARBON,
  expectSameFrames,
  frameRange,
  scratch,
  screenshots,
  start,
  vulkanCase,
  witness,
} from '../support/index.js';
import { alone, probe, read, variables } from './probe.js';
import { startServer } from './server.js';

it('takes two programs at once, whole and in ranges, with their pixels', async () => {
  const { server, written } = await startServer({ cutRanges });
  const recorded = (name, ...flags) =>
    witness([CARBON, 'record', '--server', `127.0.0.1:${server.port}`, ...flags, '--', ...vulkanCase(name)], {
      cwd: scratch(),
    });
  const [whole, ranged] = await Promise.all([recorded('draw'), recorded('ending-exit', '--frames', '3-4')]);
  const traces = await written(2);
  expect(traces.map(({ path }) => basename(path)).sort()).toEqual(['a-1.pvrcbn', 'a.pvrcbn']);
  traces.sort((a, b) => a.info.frames.first - b.info.frames.first);
  expectSameFrames(whole.shown, await screenshots(traces[0].path));
  expectSameFrames(ranged.shown, await screenshots(traces[1].path), frameRange(3, 4));
});

it('gets the same calls as a disk would, under its own name [option network.enable] [option network.port]', async () => {
  const { client, written, folder } = await startServer();
  const steps = 'frames=2 upload=3000000 draws=100000 upload=10 frames=1';
  const [remote, local] = [
    await alone(steps, { ...client, filename: '../mine.pvrcbn' }),
    await alone(steps, { ...client, network_enable: false }),
  ];
  // The program has waited for the file.
  expect(readdirSync(folder)).toEqual(['a.pvrcbn']);
  const [{ path, info }] = await written(1);
  expect([remote.files, path, readdirSync(folder), info.complete]).toEqual([
    [],
    join(folder, 'a.pvrcbn'),
    ['a.pvrcbn'],
    true,
  ]);
  const text = async (trace) =>
    JSON.stringify((await read(trace)).calls, (_, value) =>
      value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value,
    );
  expect((await text(path)) === (await text(local.trace))).toBe(true);
});

it('is found by its address, and else the recording stays local [option network.host]', async () => {
  const { server, client, written } = await startServer({ host: '127.0.0.2' });
  const hangingUp = createServer((socket) => socket.destroy());
  await once(hangingUp.listen(server.port, '127.0.0.1'), 'listening');
  onTestFinished(() => void hangingUp.close());
  const missed = await alone('frames=1', client);
  expect([missed.files, missed.stderr]).toEqual([
    ['recorder-probe.pvrcbn'],
    expect.stringContaining('cannot record to the server'),
  ]);
  await alone('frames=2', { ...client, network_host: '127.0.0.2' });
  expect((await written(1))[0].info.frames.count).toBe(2);
});

it('takes only those who know its token [option network.token]', async () => {
  const { client, written, folder } = await startServer({ token: 'open sesame' });
  for (const network_token of ['', 'open'])
    expect((await alone('frames=1', { ...client, network_token })).stderr).toContain('its token is wrong');
  expect(readdirSync(folder)).toEqual([]);
  await alone('frames=1', { ...client, network_token: 'open sesame' });
  expect(await written(1)).toHaveLength(1);
});

// The address is one reserved for examples, so even a broken guard could not listen on it.
it('refuses to listen beyond loopback with no token', async () => {
  await expect(serve({ output: join(scratch(), 'a.pvrcbn'), port: 0, host: '192.0.2.1' })).rejects.toThrow(
    /needs a token/,
  );
});

it('limits its clients, and keeps the frames of one that is killed', async () => {
  const { client, written } = await startServer({ maxClients: 1 });
  const first = await start(probe('frames=5 await=never'), { cwd: scratch(), env: variables(client) });
  await first.printed(/awaits/);
  expect((await alone('frames=1', client)).stderr).toContain('limit of 1 recordings');
  first.child.kill('SIGKILL');
  expect((await written(1))[0].info).toMatchObject({ frames: { count: 5 }, complete: false });
});

it('gets each call at once when calls are flushed', async () => {
  const { client, written } = await startServer();
  await alone('work=last dieInDriver', { ...client, flush_behaviour: 3 });
  expect((await written(1))[0].info.calls).toBe(1);
});

it('ends a recording at the limit on size, and the program goes on', async () => {
  const { client, written, failed } = await startServer({ maxBytes: 1_000_000 });
  const { status, stderr } = await alone('uploadFrames=400', client);
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringMatching(/^carbon: error: the connection[^\n]*\n$/),
  });
  expect((await failed(1))[0].message).toContain('over the limit of 1000000 bytes');
  expect((await written(1))[0].info.frames.count).toBe(9);
});

it('loses nothing when it is slow', async () => {
  const { server, client, written } = await startServer();
  const slow = createServer({ allowHalfOpen: true }, (near) => {
    const delay = new Transform({ transform: (chunk, _, done) => void setTimeout(done, 2, null, chunk) });
    near.pipe(delay).pipe(connect(server.port, '127.0.0.1')).pipe(near);
  });
  await once(slow.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void slow.close());
  await alone('uploadFrames=200', { ...client, network_port: (slow.address() as { port: number }).port });
  expect((await written(1))[0].info).toMatchObject({ frames: { count: 200 }, complete: true });
});

it('leaves what had arrived when it is killed, and the program goes on', async () => {
  const [folder, cwd] = [scratch(), scratch()];
  const server = await start([CARBON, 'serve', '--port', '0', '-o', 'a.pvrcbn'], { cwd: folder });
  const [, network_port] = await server.printed(/listening on 127.0.0.1:(\d+)/);
  const program = await start(probe('uploadFrames=9 await=go uploadFrames=50 say=done'), {
    cwd,
    env: variables({ network_enable: true, network_port }),
  });
  const framesThere = () =>
    read(join(folder, 'a.pvrcbn')).then(
      ({ frames }) => frames.count,
      () => 0,
    );
  await vi.waitUntil(async () => (await framesThere()) === 9, { timeout: 60_000 });
  server.child.kill('SIGKILL');
  await server.done;
  writeFileSync(join(cwd, 'go'), '');
  expect(await program.done).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('done'),
    stderr: expect.stringMatching(/^[^\n]*goes on\n$/),
  });
  expect(await framesThere()).toBe(9);
});
