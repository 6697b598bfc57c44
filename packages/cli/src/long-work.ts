import { constants } from 'node:os';

export interface LongWork {
  /** Aborted by Ctrl-C, SIGTERM or SIGHUP. */
  readonly signal: AbortSignal;
  /** Moves the bar. It is cheap, and does nothing unless standard error is a terminal. */
  progress(done: number, total: number): void;
}

const STOPS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long aborted work has to tidy up. */
const GRACE_MS = 2000;
/** Work that ends sooner shows no bar. */
const QUIET_MS = 300;
const REDRAW_MS = 100;

/** Exit handlers remove the drafts first. Dying by the signal then tells a shell to stop its own script too. */
function dieBy(name: NodeJS.Signals): never {
  process.once('exit', () => process.kill(process.pid, name));
  process.exit(128 + constants.signals[name]);
}

async function terminalBar(label: string): Promise<Pick<LongWork, 'progress'> & { clear(): void }> {
  const { SingleBar } = (await import('cli-progress')).default;
  const format = `${label} [{bar}] {percentage}%`;
  const bar = new SingleBar({ format, barsize: 30, clearOnComplete: true, linewrap: true });
  let due = performance.now() + QUIET_MS;
  let drawn = false;
  return {
    progress(done, total) {
      if (performance.now() < due) return;
      due = performance.now() + REDRAW_MS;
      if (!drawn) bar.start(total, done);
      drawn = true;
      bar.setTotal(total);
      bar.update(done);
    },
    clear: () => bar.stop(),
  };
}

/**
 * Runs a command's work with a progress bar, and stops it cleanly on Ctrl-C.
 *
 * @example await longWork('Trimming', ({ signal, progress }) => trimFile(input, output, { signal, onProgress: progress }));
 */
export async function longWork<T>(label: string, work: (controls: LongWork) => Promise<T>): Promise<T> {
  const bar = process.stderr.isTTY && process.env.TERM !== 'dumb' ? await terminalBar(label) : undefined;
  const controller = new AbortController();
  let stoppedBy: NodeJS.Signals | undefined;
  const finish = () => {
    for (const name of STOPS) process.off(name, stop);
    bar?.clear();
    if (stoppedBy) dieBy(stoppedBy);
  };
  const stop = (name: NodeJS.Signals) => {
    if (stoppedBy) finish();
    stoppedBy = name;
    controller.abort();
    setTimeout(finish, GRACE_MS);
  };
  for (const name of STOPS) process.on(name, stop);
  try {
    return await work({ signal: controller.signal, progress: bar?.progress ?? (() => {}) });
  } finally {
    finish();
  }
}
