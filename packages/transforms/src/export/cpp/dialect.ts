import type { Call } from '@pvrcbn/format';
import type { ApiInC } from '@pvrcbn/native-capture/internal/cpp';
import { quoted } from './literals.js';

/** Writes one API's calls. Most go by their signatures, and a dialect holds what the signatures cannot say. */
export interface Dialect {
  readonly inC: ApiInC;
  /** The support file that declares what its statements call. By default `API-support.h`. */
  readonly header?: string;
  /** Statements and comments. */
  write(call: Call): string[];
}

/** The cases of a dialect that are written by hand, by canonical name. */
export type Cases<Calls extends { readonly name: string }> = {
  readonly [Name in Calls['name']]?: (call: Extract<Calls, { name: Name }>) => string | string[];
};

/** Gives `call` to its case, if there is one. */
export function byCase<Calls extends { readonly name: string }>(
  cases: Cases<Calls>,
  canonical: string,
  call: Calls,
): string[] | undefined {
  const write = Object.hasOwn(cases, canonical)
    ? (cases as unknown as Record<string, (call: Calls) => string | string[]>)[canonical]
    : undefined;
  return write && [write(call)].flat();
}

/** For a call that is left out, but whose text helps a reader: a label, a marker or an object's name. */
export function asComment({ name, args }: Call): string[] {
  const textsIn = (value: unknown): string[] =>
    typeof value === 'string'
      ? [quoted(value)]
      : value?.constructor === Object
        ? Object.values(value).flatMap(textsIn)
        : [];
  return /Label|Marker|DebugGroup|ObjectName/.test(name) && !/Get/.test(name)
    ? [`// ${[name, ...textsIn({ ...args })].join(' ')}`]
    : [];
}
