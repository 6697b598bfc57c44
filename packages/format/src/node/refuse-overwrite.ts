import { stat } from 'node:fs/promises';
import { UsageError } from '../usage-error.js';

/** Throws if writing `output` would replace `input`, under whatever name or link. */
export async function refuseOverwrite(input: string, output: string): Promise<void> {
  const [from, to] = await Promise.all([input, output].map((path) => stat(path).catch(() => undefined)));
  if (from && to && from.dev === to.dev && from.ino === to.ino) {
    throw new UsageError(`${output} is the input: choose another output`);
  }
}
