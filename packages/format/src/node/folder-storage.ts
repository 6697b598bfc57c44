import { constants, type FileHandle, open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS, sizeLimitOf } from '../limits.js';
import { HEADER_SIZE, readHeader } from '../part.js';
import type { Storage } from '../storage.js';
import { TraceError } from '../trace-error.js';
import { plainBytes } from './plain-bytes.js';
import { readAt } from './read-at.js';

function usedBytes(header: Uint8Array): number {
  try {
    return readHeader(header).used;
  } catch {
    // The scan reports the damage, and a bundle keeps the whole file.
    return LIMITS.partBytes;
  }
}

async function withPartFile<T>(folder: string, name: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  // Without O_NONBLOCK, opening a named pipe would wait for ever.
  const file = await open(join(folder, name), constants.O_RDONLY | constants.O_NONBLOCK).catch(
    (error: NodeJS.ErrnoException) => {
      throw new TraceError(`${name} cannot be opened (${error.code})`);
    },
  );
  try {
    if (!(await file.stat()).isFile()) throw new TraceError(`${name} is not a file`);
    return await use(file);
  } finally {
    await file.close();
  }
}

async function headerAndSize(file: FileHandle): Promise<{ header: Uint8Array; size: number }> {
  const header = plainBytes(await readAt(file.fd, 0, HEADER_SIZE));
  return { header, size: Math.min(usedBytes(header), (await file.stat()).size) };
}

/** Reads a part's whole records. The recorder sizes its files ahead, and may still be adding to this one. */
export function readPartFile(folder: string, name: string, spare?: Buffer): Promise<Uint8Array> {
  return withPartFile(folder, name, async (file) => {
    const { header, size } = await headerAndSize(file);
    if (size > sizeLimitOf(name)) throw new TraceError(`${name} is over the limit of ${sizeLimitOf(name)} bytes`);
    const bytes = plainBytes(await readAt(file.fd, 0, size, spare));
    // The header may have moved on since, and must describe the bytes that were read.
    bytes.set(header.subarray(0, bytes.length));
    return bytes;
  });
}

export async function folderStorage(folder: string): Promise<Storage> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    const causes: Record<string, string> = { ENOENT: 'there is no such folder', ENOTDIR: 'it is not a parts folder' };
    throw new TraceError(`${folder}: ${causes[error.code ?? ''] ?? error.message}`);
  });
  return {
    label: folder,
    names: names.filter((name) => name.endsWith('.pvrcbn.part')),
    read: (name) => readPartFile(folder, name),
    peek: (name) => withPartFile(folder, name, headerAndSize),
    async close() {},
  };
}
