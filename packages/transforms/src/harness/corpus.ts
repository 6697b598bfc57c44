import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import type { RecorderOptions } from '@pvrcbn/native-capture/node';

/** One program to record, or one trace. In `command`, `env` and `shown`, `{work}` stands for the case's own folder. */
export interface TestCase {
  readonly name: string;
  readonly command?: readonly string[];
  readonly trace?: string;
  readonly cwd?: string;
  /** For the program and for every replay. */
  readonly env?: Readonly<Record<string, string>>;
  readonly recorder?: RecorderOptions;
  /** The status that the program must exit with. The default is 0. */
  readonly status?: number;
  /** A folder of `frame-N.png` or `frame-N.ppm` that the replay must equal. */
  readonly shown?: string;
  /** A frame spec, or `false` for no trim. The default is the middle frame and the one after it. */
  readonly trim?: string | false;
  readonly bake?: boolean;
  readonly export?: boolean;
  readonly validate?: boolean;
  /** The limit on each stage, in seconds. */
  readonly timeout?: number;
}

const LARGEST_LIST = 16 * 1024 * 1024;

async function readList(path: string): Promise<Uint8Array> {
  if ((await stat(path)).size > LARGEST_LIST) throw new Error('a list may hold 16 MiB at most');
  return readFile(path);
}

/**
 * Reads the cases of a `.json` corpus, of a `.txt` file with a command or a trace on each line, or of one trace.
 * Paths in a file are relative to it.
 */
export async function readCorpus(path: string): Promise<TestCase[]> {
  const folder = dirname(resolve(path));
  try {
    // Lines are run as commands, so only a file that is named as a list is taken for one.
    // The readers are loaded late, since they load zod, which is slow.
    if (/\.txt$/i.test(path)) return (await import('./text-corpus.js')).casesOfLines(await readList(path), folder);
    if (/\.jsonc?$/i.test(path))
      return (await import('./json-corpus.js')).casesOfJson(await readList(path), path, folder);
    await stat(path).catch((error) => stat(`${path}.parts`).catch(() => Promise.reject(error)));
    return [{ name: basename(path), trace: resolve(path) }];
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof UsageError) throw error;
    throw new UsageError(`cannot read ${path}: ${code === 'ENOENT' ? 'there is no such file' : message}`);
  }
}
