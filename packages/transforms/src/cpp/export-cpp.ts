import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { quoteText, type Trace, UsageError } from '@pvrcbn/format';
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
  const trace = typeof source === 'string' ? await openTrace(source) : source;
  const path = resolve(folder);
  const draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${process.pid}.draft`);
  try {
    await mkdir(draft, { recursive: true });
    const written = await (await import('./write-project.js')).writeProject(trace, draft, {
      ...options,
      label,
      fileSize,
    });
    // The folder itself stays, since it may be a link or a shell's working directory.
    await mkdir(path, { recursive: true });
    for (const name of await readdir(draft)) await rename(join(draft, name), join(path, name));
    return written;
  } finally {
    await rm(draft, { recursive: true, force: true });
    if (trace !== source) await trace.close();
  }
}
