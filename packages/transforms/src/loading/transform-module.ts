import { realpath } from 'node:fs/promises';
import { createRequire, register } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { streamOf, UsageError } from '@pvrcbn/format';
import type { Transform, TransformContext } from '../core/transform.js';
import { splitOptions } from './named-transform.js';

type Options = Record<string, string>;
type Factory = (options: Options, context?: TransformContext) => unknown;

const isTransform = (value: unknown): value is Transform =>
  typeof value === 'object' && typeof (value as Partial<Transform> | null)?.apply === 'function';

const isIterable = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

async function defaultExport(path: string): Promise<unknown> {
  try {
    const url = pathToFileURL(await realpath(path)).href;
    const hooks = createRequire(import.meta.url).resolve('@pvrcbn/transforms/internal/module-hooks');
    register(pathToFileURL(hooks), { data: url });
    return (await import(url)).default;
  } catch (error) {
    throw new UsageError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
}

function optionsOf(path: string, text: string): Options {
  const options = new Map<string, string>();
  for (const [key, value] of splitOptions(text)) {
    if (!key) throw new UsageError(`the options of a module need their keys: write ${path}=key:value,key:value`);
    if (options.has(key)) throw new UsageError(`${path} is given its option ${key} twice`);
    options.set(key, value);
  }
  return Object.fromEntries(options);
}

/**
 * A function of one parameter may be a factory or a bare `apply`, and only its result tells which. So it gets options
 * that can also be read as a stream of no calls.
 */
function alsoAStream(options: Options): Options {
  const stream = streamOf([]);
  return Object.defineProperties(options, {
    [Symbol.asyncIterator]: { value: stream[Symbol.asyncIterator] },
    ...(!Object.hasOwn(options, 'batches') && { batches: { value: stream.batches } }),
  });
}

const BARE_APPLY = Symbol('a bare apply');

/** What a factory makes. */
async function productOf(path: string, factory: Factory, options: Options): Promise<unknown> {
  if (factory.length > 1) return BARE_APPLY;
  try {
    if (!factory.length) return await factory(options);
    const result = await factory(alsoAStream(options), { report: { transform: path, warnings: [] } });
    const isList = Array.isArray(result) && result.length > 0 && result.every(isTransform);
    return isIterable(result) && !isList ? BARE_APPLY : result;
  } catch (error) {
    throw new UsageError(`${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** The transforms that a JavaScript or TypeScript module exports by default. `text` is `key:value,key:value`. */
export async function transformsOfModule(path: string, text: string | undefined): Promise<Transform[]> {
  const options = text === undefined ? {} : optionsOf(path, text);
  const exported = await defaultExport(path);
  const product = typeof exported === 'function' ? await productOf(path, exported as Factory, options) : exported;
  const given = product === BARE_APPLY ? exported : product;
  const all = [typeof given === 'function' ? { apply: given } : given].flat();
  if (!all.length || !all.every(isTransform)) {
    throw new UsageError(
      `${path} must export by default a transform ({ name, apply }), a list of them, or a function that returns one`,
    );
  }
  if (text !== undefined && given === exported) {
    throw new UsageError(`${path} takes no options: to have some, export (options) => ({ name, apply })`);
  }
  return all.map((transform) => ({
    name: transform.name ?? basename(path),
    apply: (calls, context) => transform.apply(calls, context),
  }));
}
