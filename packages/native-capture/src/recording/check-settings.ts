import { createReadStream, existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UsageError } from '@pvrcbn/format';
import type { RecorderOptions } from '../options/recorder-options.js';
import { type EnvironmentOptions, recorderEnvironment } from './environment.js';

async function findConfiguration(given: string | undefined, cwd: string): Promise<[Uint8Array, string] | undefined> {
  if (given?.startsWith('{')) return [Buffer.from(given), 'the configuration'];
  const path = resolve(cwd, given || 'pvrcarbon.json');
  if (!given && !existsSync(path)) return undefined;
  const stats = statSync(path, { throwIfNoEntry: false });
  // Each recorded process reads it, which a pipe would not allow.
  if (!stats?.isFile())
    throw new UsageError(`the configuration ${path} ${stats ? 'is not a regular file' : 'does not exist'}`);
  return [await buffer(createReadStream(path, { end: 2 ** 20 })), path];
}

const isEmpty = (value: unknown): boolean =>
  value === undefined || (typeof value === 'object' && value !== null && Object.values(value).every(isEmpty));

/**
 * Throws a `UsageError` for an option, variable or configuration file that the recorder would pass over with a warning,
 * and returns the options that they set. `record` does this itself, before a long run is recorded in the wrong way.
 */
export async function checkSettings(given: EnvironmentOptions & { readonly cwd?: string }): Promise<RecorderOptions> {
  const env = { ...(given.env ?? process.env), ...recorderEnvironment(given) };
  const file = await findConfiguration(env.PVRCARBON_config, given.cwd ?? '.');
  // zod takes longer to load than all the rest, and most runs have nothing for it to check.
  if (!file && isEmpty(given.options) && !Object.keys(env).some((name) => /^PVRCARBON_(?!filename$)/i.test(name)))
    return {};
  (await import('../options/options-schema.js')).checkOptions(given.options ?? {});
  const { parseConfiguration, parseVariables } = await import('../options/configuration.js');
  const options = parseVariables(env, file ? parseConfiguration(...file) : {});
  if (options.filename === '-') throw new UsageError('filename is "-", but a trace cannot go to standard output');
  return options;
}
