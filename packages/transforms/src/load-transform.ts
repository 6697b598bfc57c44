import { readFile, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '@pvrcbn/format';
import { NAMED_EDITS } from './edits/named-edits.js';
import { type NamedTransform, transformFromText } from './edits/named-transform.js';
import type { Transform } from './transform.js';
import { NAMED_CUTS } from './trim/named-cuts.js';

/** Every transform that `loadTransform` knows by name. */
export const NAMED_TRANSFORMS: Readonly<Record<string, Pick<NamedTransform, 'summary' | 'options'>>> = {
  ...NAMED_CUTS,
  ...NAMED_EDITS,
};

const isTransform = (value: unknown): value is Transform =>
  typeof (value as Partial<Transform> | undefined)?.apply === 'function' && typeof value === 'object';

async function fromModule(path: string): Promise<Transform[]> {
  let exported: unknown;
  try {
    exported = (await import(pathToFileURL(resolve(path)).href)).default;
  } catch (error) {
    throw new UsageError(`cannot load ${path}: ${(error as Error).message}`, { cause: error });
  }
  // A function that takes the calls is a bare `apply`. One that takes nothing is a factory.
  if (typeof exported === 'function') exported = exported.length ? { apply: exported } : await exported();
  const all = [exported].flat();
  if (!all.length || !all.every(isTransform)) {
    throw new UsageError(
      `${path} must export by default a transform ({ name, apply }), a list of them, or a function that returns one`,
    );
  }
  return all.map((transform) => ({
    name: transform.name ?? basename(path),
    apply: (calls, context) => transform.apply(calls, context),
  }));
}

/** The transforms that `NAME`, `NAME=VALUE`, `NAME=key:value,key:value` or the path of a JavaScript module stands for. */
export async function loadTransform(use: string): Promise<Transform[]> {
  const named = await transformFromText(use, { ...NAMED_CUTS, ...NAMED_EDITS }, (path) => readFile(path));
  if (named) return [named];
  if ((await stat(use).catch(() => undefined))?.isFile()) return fromModule(use);
  throw new UsageError(
    `${use} is neither a file nor a transform. The transforms are ${Object.keys(NAMED_TRANSFORMS).join(', ')}`,
  );
}
