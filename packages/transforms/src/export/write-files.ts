import { mkdir, open, rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { prepareFolder, refuseOverwrite, withDraft, writeFailure } from '@pvrcbn/format/internal/files';

export interface ExportedFile {
  readonly name: string;
  readonly content: Uint8Array | ((write: (text: string) => Promise<unknown>) => Promise<unknown>);
}

export interface WriteFilesOptions {
  /** A path that must not be written, which is the trace's own. */
  readonly keep?: string;
  readonly signal?: AbortSignal;
}

export async function checkTarget(path: string, keep?: string): Promise<void> {
  if (keep) await refuseOverwrite(keep, path);
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isFile()) throw new UsageError(`${path} exists and is not a regular file: choose another name`);
}

export async function writeContent(path: string, content: ExportedFile['content']): Promise<void> {
  const file = await open(path, 'w');
  const writing = typeof content === 'function' ? content((text) => file.writeFile(text)) : file.writeFile(content);
  await writing.finally(() => file.close());
}

/** Writes files into a folder, and returns their paths. None appears until all are whole. Equal names are numbered. */
export async function writeFiles(
  folder: string,
  files: AsyncIterable<ExportedFile> | Iterable<ExportedFile>,
  { keep, signal }: WriteFilesOptions = {},
): Promise<string[]> {
  if (keep) await refuseOverwrite(keep, folder);
  await prepareFolder(folder).catch((error: Error) => {
    throw new UsageError(`cannot make the folder ${folder}: ${(error.cause as Error | undefined)?.message}`);
  });
  const names: string[] = [];
  const counts = new Map<string, number>();
  return withDraft(join(folder, 'export'), folder, async (draft) => {
    await mkdir(draft);
    for await (const { name, content } of files) {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      const unique = count > 1 ? name.replace('.', `-${count}.`) : name;
      await checkTarget(join(folder, unique), keep);
      signal?.throwIfAborted();
      await writeContent(join(draft, unique), content).catch((error) =>
        Promise.reject(writeFailure(error, join(folder, unique), draft)),
      );
      names.push(unique);
    }
    for (const name of names) await rename(join(draft, name), join(folder, name));
    return names.map((name) => join(folder, name));
  });
}
