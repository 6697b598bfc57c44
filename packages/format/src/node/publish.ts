import { mkdir, readlink, realpath, rename, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { discardDraft, draftBeside, removeStaleDrafts } from './drafts.js';
import { writeFailure } from './write-failure.js';

export interface PublishOptions {
  /** False for each of many files in one folder, which need be searched for stale drafts only once. */
  readonly tidy?: boolean;
}

/** Where a write to `path` lands. A link leads there even if nothing is there yet. */
async function targetOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ELOOP') throw writeFailure(error, path);
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? path : targetOf(resolve(await realpath(dirname(path)), link));
  }
}

/** Makes the folder that an output goes in, and clears it of the drafts that killed commands have left. */
export async function prepareFolder(folder: string, output = folder): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(writeFailure(error, output)));
  await removeStaleDrafts(folder);
}

/** Lends `use` an unused name beside `path`, and removes what it leaves there. Errors name `output`. */
export async function withDraft<T>(path: string, output: string, use: (draft: string) => Promise<T>): Promise<T> {
  const draft = draftBeside(path);
  try {
    return await use(draft);
  } catch (error) {
    throw writeFailure(error, output, draft);
  } finally {
    discardDraft(draft);
  }
}

/** Lets `make` build a file or folder under another name, and moves it to `path` only when it is whole. */
export async function publish<T>(
  given: string,
  make: (draft: string) => Promise<T>,
  { tidy = true }: PublishOptions = {},
): Promise<T> {
  const path = await targetOf(given);
  const existing = await stat(given).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Error(`${given} exists and is not a regular file: choose another name`);
  if (tidy) await prepareFolder(dirname(path), given);
  return withDraft(path, given, async (draft) => {
    const made = await make(draft);
    await rename(draft, path);
    return made;
  });
}
