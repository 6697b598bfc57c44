// native/recorder/trace-names.cpp looks for these locks.
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { createServer } from 'node:net';
import { basename, dirname } from 'node:path';
import { crc32 } from 'node:zlib';

/** The whole of a socket's address. Some versions of Node would pad a shorter one with zeros, and others would not. */
const ADDRESS_SIZE = 108;

/**
 * Holds a trace's name against all other recordings on this machine, and returns the function that lets it go, or
 * nothing if another has it. The lock is an abstract socket, which leaves no file and ends with its process.
 */
export async function lockName(path: string): Promise<(() => void) | undefined> {
  if (process.platform !== 'linux') return () => {};
  const { dev, ino } = await stat(dirname(path), { bigint: true });
  const server = createServer((socket) => socket.destroy()).unref();
  const address = `\0carbon-trace-${dev}-${ino}-${crc32(basename(path))}`.padEnd(ADDRESS_SIZE, '.');
  return once(server.listen({ path: address, exclusive: true }), 'listening').then(
    () => () => void server.close(),
    // A sandbox that forbids such sockets is no reason not to record.
    ({ code }: NodeJS.ErrnoException) => (code === 'EADDRINUSE' ? undefined : () => {}),
  );
}
