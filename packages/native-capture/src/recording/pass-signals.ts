import { spawn } from 'node:child_process';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

/** An idle member of our process group, which dies of any signal that is sent to the whole group. */
class Witness {
  readonly #process = spawn('/bin/sh', ['-c', 'ulimit -c 0; while read line; do echo; done'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  readonly #death = new Promise<NodeJS.Signals | null>((resolve) => {
    this.#process.on('error', () => resolve(null)).on('exit', (_, signal) => resolve(signal));
  });

  constructor() {
    this.#process.stdin.on('error', () => {});
  }

  /** The signal that has killed it, or null. A process with a fatal signal pending can no longer answer. */
  ask(): Promise<NodeJS.Signals | null> {
    this.#process.stdin.write('\n');
    return Promise.race([
      this.#death,
      new Promise<null>((resolve) => this.#process.stdout.once('data', () => resolve(null))),
    ]);
  }

  dismiss(): void {
    this.#process.kill('SIGKILL');
  }
}

/**
 * Passes this process's signals on until the returned function is called. Ctrl-C reaches the program by itself, and
 * many programs take a second one as an order to quit at once. Node cannot see who sent a signal, so a witness tells us.
 */
export function passSignals(deliver: (signal: NodeJS.Signals) => void): () => void {
  let witness: Witness | undefined = new Witness();
  const pass = async (signal: NodeJS.Signals): Promise<void> => {
    const asked = witness;
    const killer = await asked?.ask();
    if (killer !== signal) deliver(signal);
    if (killer && witness === asked) witness = new Witness();
  };
  for (const signal of SIGNALS) process.on(signal, pass);
  return () => {
    for (const signal of SIGNALS) process.off(signal, pass);
    witness?.dismiss();
    witness = undefined;
  };
}
