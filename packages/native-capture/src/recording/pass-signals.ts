import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;
const WITNESS_MILLISECONDS = 60;

/** An idle member of our process group, which dies of any signal that is sent to the whole group. */
function startWitness(): ChildProcess {
  return spawn('/bin/sh', ['-c', 'ulimit -c 0; read line'], { stdio: ['pipe', 'ignore', 'ignore'] }).on(
    'error',
    () => {},
  );
}

/**
 * Passes this process's signals on to `child` until the returned function is called. Ctrl-C reaches the child by
 * itself, and many programs take a second one as an order to quit at once. Node cannot see who sent a signal, so a
 * witness tells us.
 */
export function passSignals(child: ChildProcess): () => void {
  let witness = startWitness();
  let passing = true;
  const pass = async (signal: NodeJS.Signals): Promise<void> => {
    const asked = witness;
    await setTimeout(WITNESS_MILLISECONDS);
    if (asked.signalCode !== signal) child.kill(signal);
    if (passing && witness.signalCode) witness = startWitness();
  };
  for (const signal of SIGNALS) process.on(signal, pass);
  return () => {
    passing = false;
    for (const signal of SIGNALS) process.off(signal, pass);
    witness.kill('SIGKILL');
  };
}
