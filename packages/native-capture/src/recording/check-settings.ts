import { createReadStream, existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UsageError } from '@pvrcbn/format';
import { parseConfiguration, parseVariables } from '../options/configuration.js';
import type { RecorderOptions } from '../options/recorder-options.js';

type Variables = Readonly<Record<string, string | undefined>>;

async function readConfiguration(env: Variables, cwd: string): Promise<RecorderOptions> {
  const given = env.PVRCARBON_config;
  if (given?.startsWith('{')) return parseConfiguration(Buffer.from(given));
  const path = resolve(cwd, given || 'pvrcarbon.json');
  if (!given && !existsSync(path)) return {};
  const stats = statSync(path, { throwIfNoEntry: false });
  // Each recorded process reads it, which a pipe would not allow.
  if (!stats?.isFile())
    throw new UsageError(`the configuration ${path} ${stats ? 'is not a regular file' : 'does not exist'}`);
  return parseConfiguration(await buffer(createReadStream(path, { end: 2 ** 20 })), path);
}

/**
 * The recorder must not fail the program, so it only warns of a setting that it cannot use. Here there is still time
 * to refuse, before a long run is recorded in a way that nobody wanted.
 */
export async function checkSettings(env: Variables, cwd = '.'): Promise<RecorderOptions> {
  return parseVariables(env, await readConfiguration(env, cwd));
}
