import { read } from 'node:fs';
import { promisify } from 'node:util';

/** Reads `size` bytes of a file, or fewer if it ends before that. It uses `spare` if they fit there. */
export async function readAt(fd: number, position: number, size: number, spare?: Buffer): Promise<Buffer> {
  const buffer = spare && spare.length >= size ? spare : Buffer.allocUnsafeSlow(size);
  let at = 0;
  while (at < size) {
    const { bytesRead } = await promisify(read)(fd, buffer, at, Math.min(size - at, 2 ** 30), position + at);
    if (bytesRead === 0) break;
    at += bytesRead;
  }
  return buffer.subarray(0, at);
}
