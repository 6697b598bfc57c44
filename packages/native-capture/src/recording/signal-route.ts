import type { ChildProcess } from 'node:child_process';
import { type RunningRecorder, signalRecorders } from './running-recorder.js';

/**
 * Makes the function that delivers a signal meant for the program. The child may be a launcher, which would die of a
 * trigger, and which may end and leave the recorded process running.
 */
export function signalRoute(
  child: ChildProcess,
  recorders: readonly RunningRecorder[],
): (signal: NodeJS.Signals) => void {
  const sent = new Set<NodeJS.Signals>();
  child.once('exit', (_, signal) => signal && sent.has(signal) && signalRecorders(recorders, signal));
  return (signal) => {
    const listening = recorders.filter(({ trigger }) => trigger === signal || `SIG${trigger}` === signal);
    if (signalRecorders(listening, signal)) return;
    sent.add(signal);
    if (!child.kill(signal)) signalRecorders(recorders, signal);
  };
}
