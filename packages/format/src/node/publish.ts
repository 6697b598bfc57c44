import { rmSync } from 'node:fs';
import { mkdir, realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

const drafts = new Set<string>();
let draftsMade = 0;

function discard(draft: string): void {
  rmSync(draft, { recursive: true, force: true });
  if (drafts.delete(draft) && drafts.size === 0) process.off('exit', discardAll);
}

function discardAll(): void {
  for (const draft of drafts) discard(draft);
}

/** Lets `make` build a file or folder under another name, and moves it to `path` only when it is whole. */
export async function publish<T>(given: string, make: (draft: string) => Promise<T>): Promise<T> {
  const path = await realpath(given).catch(() => given);
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Error(`${given} exists and is not a regular file: choose another name`);
  await mkdir(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${process.pid}-${draftsMade++}.draft`);
  if (drafts.add(draft).size === 1) process.on('exit', discardAll);
  try {
    const made = await make(draft);
    await rename(draft, path);
    return made;
  } finally {
    discard(draft);
  }
}
