import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { cutRanges } from '@pvrcbn/transforms/node';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { alone, read } from './probe.js';
import { startServer } from './server.js';

/** `FUZZ_RUNS=N` lengthens the property tests. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 60);

function message(type: number, payload: Uint8Array = Buffer.alloc(0)): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(5, type), payload]);
  bytes.writeUInt32LE(payload.length);
  return bytes;
}

function messagesIn(bytes: Buffer): Buffer[] {
  const size = bytes.length && 5 + bytes.readUInt32LE(0);
  return size ? [bytes.subarray(0, size), ...messagesIn(bytes.subarray(size))] : [];
}

/** Runs the probe against a stand-in for a server, which says `answer` at once. */
async function against(answer: Buffer, steps: string, options = {}) {
  let heard: Promise<Buffer[]>;
  const standIn = createServer({ allowHalfOpen: true }, (socket) => {
    const chunks = [];
    socket
      .on('error', () => {})
      .on('data', (chunk) => chunks.push(chunk))
      .end(answer);
    heard = new Promise((resolve) => socket.on('close', () => resolve(chunks)));
  });
  await once(standIn.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void standIn.close());
  const result = await alone(steps, {
    network_enable: true,
    network_port: (standIn.address() as { port: number }).port,
    ...options,
  });
  return { ...result, heard: Buffer.concat(await heard) };
}

async function say(port: number, bytes: Buffer): Promise<void> {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  await new Promise((closed) => socket.end(bytes).resume().on('close', closed));
}

const [STREAM, RESUME] = [message(3), message(6)];
const STEPS = 'frames=2 upload=2000 work=a frames=3';

const damage = fc.array(
  fc.record({
    kind: fc.constantFrom('byte', 'byte', 'drop', 'repeat', 'insert'),
    which: fc.nat(),
    where: fc.nat(),
    value: fc.nat(255),
    bytes: fc.uint8Array(),
  }),
  { minLength: 1, maxLength: 3 },
);

function damaged(messages: Buffer[], changes): Buffer {
  const copy = messages.map((each) => Buffer.from(each));
  for (const { kind, which, where, value, bytes } of changes) {
    const at = which % copy.length;
    if (kind === 'byte') copy[at][where % Math.min(copy[at].length, value % 2 ? 40 : 9999)] = value;
    if (kind === 'drop') copy.splice(at, 1);
    if (kind === 'repeat') copy.splice(where % copy.length, 0, copy[at]);
    if (kind === 'insert') copy.splice(at, 0, Buffer.from(message(value % 9, bytes)));
  }
  return Buffer.concat(copy);
}

describe.each([
  ['a whole recording', {}, [STREAM]],
  ['ranges', { frames: '1,3-4' }, [STREAM, RESUME, RESUME]],
])('a server that takes %s', (_, options, answers) => {
  it('outlives any damage to the messages, and writes only under its own names', async () => {
    const messages = messagesIn((await against(Buffer.concat(answers), STEPS, options)).heard);
    const { server, folder, events, client } = await startServer({ cutRanges, maxClients: 64 });
    await fc.assert(
      fc.asyncProperty(damage, (changes) => say(server.port, damaged(messages, changes))),
      { seed: 9, numRuns: RUNS },
    );
    expect((await alone(STEPS, { ...client, ...options })).stderr).toBe('');
    await server.close();
    expect(readdirSync(folder).filter((name) => !/^a(-\d+)?(_frames_\d+-\d+)?\.pvrcbn(\.parts)?$/.test(name))).toEqual(
      [],
    );
    const complaints = events.flatMap((event) => ('message' in event ? [event.message] : []));
    expect(complaints.length).toBeGreaterThan(RUNS / 4);
    expect(complaints.filter((text) => /undefined|is not a function|out of range|Invalid/.test(text))).toEqual([]);
  });
});

it('leaves a readable start of the trace wherever the connection is cut', async () => {
  const { heard } = await against(STREAM, STEPS);
  const whole = (await read((await alone(STEPS)).trace)).calls;
  const firstMark = heard.indexOf(Buffer.from([8, 0, 0, 0, 3])) + 13;
  const { server, written } = await startServer();
  const cuts = fc.sample(fc.integer({ min: firstMark, max: heard.length }), { seed: 6, numRuns: 15 });
  for (const [done, cut] of cuts.entries()) {
    await say(server.port, heard.subarray(0, cut));
    const { calls, loss } = await read((await written(done + 1))[done].path);
    expect([calls, loss]).toEqual([whole.slice(0, Math.max(calls.length, 2)), undefined]);
  }
});

it('refuses a message that claims to be huge before it arrives', async () => {
  const { server, warned } = await startServer();
  const socket = connect(server.port, '127.0.0.1').resume();
  socket.write('GET / HTTP/1.1\r\n');
  expect((await warned(1))[0].message).toMatch(/over the limit of 65536/);
  socket.destroy();
});

it('lets the program finish whatever the server says', async () => {
  const answer = fc.array(
    fc.oneof(
      fc.constant(STREAM),
      fc.tuple(fc.nat(7), fc.uint8Array()).map(([type, bytes]) => message(type, bytes)),
      fc.uint8Array(),
    ),
  );
  const finishes = async (messages: Uint8Array[]) => {
    const { status, stdout } = await against(Buffer.concat(messages), 'frames=4 say=done', { frames: '1,2...' });
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'done\n' });
  };
  await fc.assert(fc.asyncProperty(answer, finishes), { seed: 9, numRuns: RUNS / 2 });
});
