import { readFileSync } from 'node:fs';

/**
 * Whether a process is recording into a folder, of which a recorder always has a part mapped. This is false for an id
 * that has been reused, or that comes from another namespace.
 */
export function isRecordingInto(pid: number, realFolder: string): boolean {
  try {
    return readFileSync(`/proc/${pid}/maps`, 'utf8').includes(`${realFolder}/`);
  } catch {
    return false;
  }
}

/** A process that has reported to `record`. */
export interface RunningRecorder {
  readonly pid: number;
  readonly folder: string;
  /** As `trigger.signal` gives it. */
  readonly trigger: unknown;
}

/** Returns whether any of them was still there to get it. */
export function signalRecorders(recorders: readonly RunningRecorder[], signal: NodeJS.Signals): boolean {
  const running = recorders.filter(({ pid, folder }) => isRecordingInto(pid, folder));
  for (const { pid } of running) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has just ended.
    }
  }
  return running.length > 0;
}
