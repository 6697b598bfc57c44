import { open, stat } from 'node:fs/promises';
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

function casesOfLines(text: string, cwd: string): TestCase[] {
  const lines = text.split(/\r?\n/).map((line) => line.trim());
  const isTrace = (line: string): boolean => /^\S+\.pvrcbn(\.parts)?$/.test(line);
  return lines
    .filter((line) => line && !line.startsWith('#'))
    .map((name) => (isTrace(name) ? { name, trace: resolve(cwd, name) } : { name, command: ['sh', '-c', name], cwd }));
}

async function readText(path: string): Promise<string> {
  const file = await open(path);
  try {
    if ((await file.stat()).size > LARGEST_LIST) throw new Error('a list may hold 16 MiB at most');
    const bytes = await file.readFile();
    const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } finally {
    await file.close();
  }
}

/**
 * Reads the cases of a `.json` corpus, of a `.txt` file with a command or a trace on each line, or of one trace.
 * Paths in a file are relative to it.
 */
export async function readCorpus(path: string): Promise<TestCase[]> {
  try {
    await stat(path);
    // Lines are run as commands, so only a file that is named as a list is taken for one.
    if (/\.txt$/i.test(path)) return casesOfLines(await readText(path), dirname(resolve(path)));
    if (!/\.json$/i.test(path)) return [{ name: basename(path), trace: resolve(path) }];
    // Zod is slow to load, and most users of this package never need it.
    const { casesOfJson } = await import('./json-corpus.js');
    return casesOfJson(await readText(path), dirname(resolve(path)));
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${(error as Error).message}`);
  }
}
