import { constants } from 'node:fs';
import { access, mkdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { writeFailure } from '@pvrcbn/format/internal/files';

/** Refuses now an output that could not be written after a long run, or that is one of `inputs`. */
export async function checkOutput(output: string, inputs: readonly string[] = []): Promise<void> {
  const found = await stat(output).catch(() => undefined);
  if (!output || output === '-' || output.endsWith('/') || (found && !found.isFile())) {
    throw new UsageError(`${JSON.stringify(output)} cannot be the output: name a file`);
  }
  for (const input of inputs) {
    const other = await stat(input).catch(() => undefined);
    if (found && other?.ino === found.ino && other.dev === found.dev) {
      throw new UsageError(`${output} is an input: choose another output`);
    }
  }
  // A folder with a placeholder in its name is known only once the program runs.
  if (dirname(output).includes('%')) return;
  await mkdir(dirname(output), { recursive: true })
    .then(() => access(dirname(output), constants.W_OK))
    .catch((error) => Promise.reject(new UsageError((writeFailure(error, output) as Error).message)));
}

/** A value for `filename` that holds in any working directory. */
export function absolutePattern(output: string): string {
  return isAbsolute(output) ? resolve(output) : join(process.cwd().replaceAll('%', '%%'), output);
}
