import { lstat, mkdir, readdir, realpath, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Report } from './recording-event.js';
import { isRecordingInto } from './running-recorder.js';

const withSuffix = (path: string, suffix: string): string => path.replace(/(\.pvrcbn)?$/, (end) => suffix + end);
const exists = (path: string): Promise<boolean> => lstat(path).then(Boolean, () => false);

async function isBeingRecorded(folder: string): Promise<boolean> {
  const [real, ids] = await Promise.all([realpath(folder), readdir('/proc').catch(() => [])]);
  return ids.map(Number).some((pid) => pid && isRecordingInto(pid, real));
}

/** Gives each recording of one run its name: the one that it wants, then `NAME-1.pvrcbn` and on. */
export class TraceNames {
  readonly #taken = new Set<string>();

  constructor(private readonly report: Report) {}

  /** The trace's path, for which no parts folder exists any longer. */
  async claim(wanted: string): Promise<string> {
    for (let number = 0; ; number++) {
      const path = number ? withSuffix(wanted, `-${number}`) : wanted;
      if (this.#taken.has(path)) continue;
      this.#taken.add(path);
      await mkdir(dirname(path), { recursive: true });
      if (!(await exists(`${path}.parts`))) return path;
      if (await isBeingRecorded(`${path}.parts`)) continue;
      await this.#moveAside(path);
      return path;
    }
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
