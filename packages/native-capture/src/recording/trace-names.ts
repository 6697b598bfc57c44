import { lstat, readdir, realpath, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { prepareFolder } from '@pvrcbn/format/internal/files';
import { lockName } from './name-lock.js';
import type { Report } from './recording-event.js';
import { isRecordingInto } from './running-recorder.js';

const withSuffix = (path: string, suffix: string): string => path.replace(/(\.pvrcbn)?$/, (end) => suffix + end);
const exists = (path: string): Promise<boolean> => lstat(path).then(Boolean, () => false);

async function isBeingRecorded(folder: string): Promise<boolean> {
  const [real, ids] = await Promise.all([realpath(folder).catch(() => folder), readdir('/proc').catch(() => [])]);
  return ids.map(Number).some((pid) => pid && isRecordingInto(pid, real));
}

/** Gives each recording of one run its name: the one that it wants, then `NAME-1.pvrcbn` and on. */
export class TraceNames {
  readonly #taken = new Set<string>();
  readonly #unlocks = new Map<string, () => void>();
  readonly #began = Date.now();

  constructor(private readonly report: Report) {}

  /** The trace's path, for which no parts folder exists any longer. No other run takes it until it is released. */
  async claim(wanted: string): Promise<string> {
    await prepareFolder(dirname(wanted), wanted);
    let refused: string | undefined;
    for (let number = 0; ; number++) {
      const path = number ? withSuffix(wanted, `-${number}`) : wanted;
      if (this.#taken.has(path)) continue;
      this.#taken.add(path);
      if (await this.#take(path)) {
        if (refused)
          this.report({ type: 'warning', message: `another run has taken ${refused}, so this recording is ${path}` });
        return path;
      }
      refused ??= path;
    }
  }

  /** Call it once the trace is written. */
  release(path: string): void {
    this.#unlocks.get(path)?.();
    this.#unlocks.delete(path);
  }

  releaseAll(): void {
    for (const path of this.#unlocks.keys()) this.release(path);
  }

  async #take(path: string): Promise<boolean> {
    const unlock = await lockName(path);
    if (!unlock) return false;
    this.#unlocks.set(path, unlock);
    const folder = `${path}.parts`;
    const hasFolder = await exists(folder);
    if ((await this.#isNew(path)) || (hasFolder && (await isBeingRecorded(folder)))) {
      this.release(path);
      return false;
    }
    if (hasFolder) await this.#moveAside(path);
    return true;
  }

  /** A run that began with this one may have ended before our program made its first call. Its trace must stay. */
  async #isNew(path: string): Promise<boolean> {
    const found = await stat(path).catch(() => undefined);
    // An empty file is none of its traces, but may be what a script's mktemp has just made.
    return found !== undefined && found.size > 0 && found.mtimeMs > this.#began + 1 && found.mtimeMs <= Date.now() + 1;
  }

  /** A folder from an earlier run may be the only copy of that run. */
  async #moveAside(path: string): Promise<void> {
    for (let number = 1; ; number++) {
      const aside = `${withSuffix(path, `.old-${number}`)}.parts`;
      if (await exists(aside)) continue;
      await rename(`${path}.parts`, aside);
      return this.report({ type: 'warning', message: `${path}.parts was left by an earlier run, and is now ${aside}` });
    }
  }
}
