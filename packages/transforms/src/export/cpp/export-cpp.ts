import { existsSync } from 'node:fs';
import { mkdir, readdir, rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { quoteText, type Trace, UsageError } from '@pvrcbn/format';
import { prepareFolder, refuseOverwrite, removeStaleDrafts, withDraft } from '@pvrcbn/format/internal/files';
import { openTrace } from '@pvrcbn/format/node';

export interface ExportCppOptions {
  /** Names the program, its files and its namespace, so that several exports can be linked together. By default `trace`. */
  readonly label?: string;
  /** About the most bytes in one source file. One call is never split. By default 256 KiB. */
  readonly fileSize?: number;
  readonly signal?: AbortSignal;
  onProgress?(calls: number, total: number): void;
}

export interface CppExport {
  readonly label: string;
  readonly frames: number;
  /** The files that hold the calls. */
  readonly sources: readonly string[];
  /** What the project leaves out. */
  readonly warnings: readonly string[];
}

async function requireEmpty(folder: string): Promise<void> {
  await removeStaleDrafts(folder);
  const entries = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return [];
    throw new UsageError(
      `cannot export into ${folder}: ${error.code === 'ENOTDIR' ? 'it is not a folder' : error.message}`,
    );
  });
  if (entries.length)
    throw new UsageError(
      `${folder} is not empty, and an export may have been edited: remove it, or choose another folder`,
    );
}

/**
 * Writes a CMake project that makes a trace's calls, and needs no part of Carbon. The folder must be new or empty.
 *
 * @example await exportCpp('cube.pvrcbn', 'cube', { label: 'cube' });
 */
export async function exportCpp(
  source: Trace | string,
  folder: string,
  options: ExportCppOptions = {},
): Promise<CppExport> {
  const { label = 'trace', fileSize = 256 << 10 } = options;
  if (!/^[A-Za-z][A-Za-z0-9_]{0,63}$/.test(label) || /^(Makefile|CMakeFiles)$/.test(label)) {
    throw new UsageError(
      `the label ${quoteText(label)} cannot name a program: use a letter, then up to 63 letters, digits and underscores`,
    );
  }
  if (!(fileSize >= 4096)) throw new UsageError(`a source file must be allowed at least 4096 bytes, not ${fileSize}`);
  await requireEmpty(folder);
  if (typeof source === 'string') await refuseOverwrite(source, folder);
  const trace = typeof source === 'string' ? await openTrace(source) : source;
  const path = resolve(folder);
  // A folder that exists may be a mount point, a link, or the only place where this user may write.
  const beside = existsSync(path) ? join(path, 'export') : path;
  try {
    await prepareFolder(dirname(beside), folder);
    return await withDraft(beside, folder, async (draft) => {
      await mkdir(draft);
      const { writeProject } = await import('./write-project.js');
      const written = await writeProject(trace, draft, { ...options, label, fileSize });
      // The folder itself stays, since it may be a link or a shell's working directory.
      await prepareFolder(path, folder);
      for (const name of await readdir(draft)) await rename(join(draft, name), join(path, name));
      return written;
    });
  } finally {
    if (trace !== source) await trace.close();
  }
}
