import { printable } from './tell.js';

/** Writes to standard output and waits until it is taken, so that a slow reader holds the command back. */
export function print(output: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => process.stdout.write(output, () => resolve()));
}

export const printJson = (value: unknown): Promise<void> => print(`${printable(JSON.stringify(value, null, 2))}\n`);
