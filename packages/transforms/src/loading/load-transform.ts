import { readFile, stat } from 'node:fs/promises';
import { UsageError } from '@pvrcbn/format';
import { suggestion } from '../core/near-names.js';
import type { Transform } from '../core/transform.js';
import { NAMED_CUTS } from './named-cuts.js';
import { NAMED_EDITS } from './named-edits.js';
import { type NamedTransform, transformFromText } from './named-transform.js';
import { transformsOfModule } from './transform-module.js';

/** Every transform that `loadTransform` knows by name. */
export const NAMED_TRANSFORMS: Readonly<Record<string, Pick<NamedTransform, 'summary' | 'options'>>> = {
  ...NAMED_CUTS,
  ...NAMED_EDITS,
};

const isFile = async (path: string): Promise<boolean> => (await stat(path).catch(() => undefined))?.isFile() ?? false;

/**
 * The transforms that `NAME`, `NAME=VALUE`, `NAME=key:value,key:value`, the path of a JavaScript or TypeScript module,
 * or `PATH=key:value,key:value` stands for.
 */
export async function loadTransform(use: string): Promise<Transform[]> {
  const named = await transformFromText(use, { ...NAMED_CUTS, ...NAMED_EDITS }, (path) => readFile(path));
  if (named) return [named];
  if (await isFile(use)) return transformsOfModule(use, undefined);
  // A path may itself hold an equals sign.
  for (const { index } of use.matchAll(/=/g)) {
    if (await isFile(use.slice(0, index))) return transformsOfModule(use.slice(0, index), use.slice(index + 1));
  }
  const [typed] = use.split('=');
  const names = Object.keys(NAMED_TRANSFORMS);
  const hint = suggestion(typed, names);
  throw new UsageError(
    `${typed} is neither a file nor a transform${hint ? `: ${hint}` : '.'} The transforms are ${names.join(', ')}`,
  );
}
