import { mkdir, mkdtemp, open, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '@pvrcbn/format';

export interface ExportedFile {
  readonly name: string;
  readonly content: Uint8Array | ((write: (text: string) => Promise<unknown>) => Promise<unknown>);
}

export interface WriteFilesOptions {
  /** A path that must not be written, which is the trace's own. */
  readonly keep?: string;
  readonly signal?: AbortSignal;
}

async function checkTarget(path: string, keep?: string): Promise<void> {
  const [found, kept] = await Promise.all([path, keep].map((each) => each && stat(each).catch(() => undefined)));
  if (!found) return;
  if (kept && kept.ino === found.ino && kept.dev === found.dev)
    throw new UsageError(`${path} is the input: choose another name`);
  if (!found.isFile()) throw new UsageError(`${path} exists and is not a regular file: choose another name`);
}

/** Writes files into a folder, and returns their paths. None appears until all are whole. Equal names are numbered. */
export async function writeFiles(
  folder: string,
  files: AsyncIterable<ExportedFile> | Iterable<ExportedFile>,
  { keep, signal }: WriteFilesOptions = {},
): Promise<string[]> {
  await mkdir(folder, { recursive: true }).catch((error: Error) => {
    throw new UsageError(`cannot make the folder ${folder}: ${error.message}`);
  });
  const draft = await mkdtemp(join(folder, '.draft-'));
  const names: string[] = [];
  const counts = new Map<string, number>();
  try {
    for await (const { name, content } of files) {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      const unique = count > 1 ? name.replace('.', `-${count}.`) : name;
      await checkTarget(join(folder, unique), keep);
      signal?.throwIfAborted();
      const file = await open(join(draft, unique), 'w');
      const writing = typeof content === 'function' ? content((text) => file.writeFile(text)) : file.writeFile(content);
      await writing.finally(() => file.close());
      names.push(unique);
    }
    for (const name of names) await rename(join(draft, name), join(folder, name));
    return names.map((name) => join(folder, name));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
