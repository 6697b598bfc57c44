import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS } from '../limits.js';
import { HEADER_SIZE, readHeader } from '../part.js';
import type { Storage } from '../storage.js';
import { TraceError } from '../trace-error.js';

function usedBytes(header: Uint8Array): number {
  try {
    return readHeader(header).used;
  } catch {
    // The scan reports the damage, and a bundle keeps the whole file.
    return LIMITS.partBytes;
  }
}

/** Reads a part's whole records. The recorder sizes its files ahead, and may still be adding to this one. */
export async function readPartFile(folder: string, name: string): Promise<Uint8Array> {
  const file = await open(join(folder, name)).catch((error: NodeJS.ErrnoException) => {
    throw new TraceError(`${name} cannot be opened (${error.code})`);
  });
  try {
    if (!(await file.stat()).isFile()) throw new TraceError(`${name} is not a file`);
    const header = new Uint8Array(HEADER_SIZE);
    const { bytesRead } = await file.read(header, 0, HEADER_SIZE, 0);
    const bytes = new Uint8Array(Math.min(usedBytes(header), (await file.stat()).size, LIMITS.partBytes));
    bytes.set(header.subarray(0, Math.min(bytesRead, bytes.length)));
    for (let at = bytesRead; at < bytes.length; ) {
      const read = await file.read(bytes, at, bytes.length - at, at);
      if (read.bytesRead === 0) return bytes.subarray(0, at);
      at += read.bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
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
    async close() {},
  };
}
