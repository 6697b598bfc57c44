import { UsageError } from '@pvrcbn/format';
import { sameWord, suggestion } from '../core/near-names.js';
import type { Transform } from '../core/transform.js';

/** The options given to a transform as text. Each reader throws a `UsageError` that names a missing or bad value. */
export interface TextOptions {
  has(key: string): boolean;
  text(key: string): string;
  count(key: string): number;
  file(key: string): Promise<Uint8Array>;
}

/** A transform as a command line names it. */
export interface NamedTransform {
  readonly summary: string;
  /** From each option to its help. The first may be given without its key. */
  readonly options?: Readonly<Record<string, string>>;
  create(options: TextOptions): Transform | Promise<Transform>;
}

/** Splits `key:value,key:value`. The first value may have no key, which gives an empty one. */
export function splitOptions(text: string): [key: string, value: string][] {
  // A comma starts another option only before a key, so that a value can be a list.
  return text.split(/,(?=[A-Za-z][\w-]*:)/).map((part) => {
    const [, key = '', value] = /^(?:([A-Za-z][\w-]*):)?(.*)$/s.exec(part) as RegExpExecArray;
    return [key, value];
  });
}

function knownOptions(name: string, text: string, keys: readonly string[]): Map<string, string> {
  if (!keys.length) throw new UsageError(`${name} takes no options`);
  const given = new Map<string, string>();
  for (const [typed, value] of splitOptions(text)) {
    const key = typed ? sameWord(typed, keys) : keys[0];
    if (!key) {
      throw new UsageError(`${name} has no option ${typed}: ${suggestion(typed, keys) || `it has ${keys.join(', ')}`}`);
    }
    if (given.has(key)) throw new UsageError(`${name} is given its option ${key} twice`);
    given.set(key, value);
  }
  return given;
}

/** Makes the transform that `NAME`, `NAME=VALUE` or `NAME=key:value,key:value` names, if `table` has that name. */
export async function transformFromText(
  use: string,
  table: Readonly<Record<string, NamedTransform>>,
  readFile: (path: string) => Promise<Uint8Array>,
): Promise<Transform | undefined> {
  const [typed, ...rest] = use.split('=');
  const name = sameWord(typed, Object.keys(table));
  if (!name) return undefined;
  const { options = {}, create } = table[name];
  const given = rest.length ? knownOptions(name, rest.join('='), Object.keys(options)) : new Map<string, string>();
  const text = (key: string): string => {
    const value = given.get(key);
    if (value) return value;
    throw new UsageError(`${name} needs the option ${key}: ${options[key]}`);
  };
  return create({
    has: (key) => given.has(key),
    text,
    count(key) {
      if (/^\d{1,15}$/.test(text(key))) return Number(text(key));
      throw new UsageError(`${name}'s option ${key} must be a whole number, not ${JSON.stringify(text(key))}`);
    },
    file: (key) =>
      readFile(text(key)).catch((error: Error) => {
        throw new UsageError(`${name} cannot read ${text(key)}: ${error.message}`);
      }),
  });
}
