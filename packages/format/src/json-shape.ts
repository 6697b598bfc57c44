// These checks are written out because loading zod takes longer than all the rest of `carbon info`.
import { LIMITS } from './limits.js';
import { TraceError } from './trace-error.js';

/** Gives the path to the first thing that is wrong with a value, or undefined if nothing is. */
export type Shape = (value: unknown) => (string | number)[] | undefined;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const such =
  (holds: (value: unknown) => boolean): Shape =>
  (value) =>
    holds(value) ? undefined : [];

export const count = such((value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const text = such((value) => typeof value === 'string');

export const optional =
  (shape: Shape): Shape =>
  (value) =>
    value === undefined ? undefined : shape(value);

export const listOf =
  (shape: Shape): Shape =>
  (value) => {
    if (!Array.isArray(value)) return [];
    const index = value.findIndex((item) => shape(item));
    return index < 0 ? undefined : [index, ...(shape(value[index]) ?? [])];
  };

export const mapOf =
  (key: Shape, member: Shape): Shape =>
  (value) => {
    if (!isObject(value)) return [];
    const wrong = Object.keys(value).find((name) => key(name) || member(value[name]));
    return wrong === undefined ? undefined : [wrong];
  };

/** Members that are not named are allowed, since a later version may add some. */
export const objectOf =
  (members: Record<string, Shape>): Shape =>
  (value) => {
    if (!isObject(value)) return [];
    for (const name in members) {
      const path = members[name](value[name]);
      if (path) return [name, ...path];
    }
    return undefined;
  };

export function checkShape<T>(value: unknown, shape: Shape, what: string): T {
  const path = shape(value);
  if (path) throw new TraceError(`${what} is malformed at ${quotePath(path)}`);
  return value as T;
}

const quotePath = (path: (string | number)[]): string => `"${path.join('.').replace(/[^\w.]/g, '?')}"`;

function nestsWithin(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || !value) return true;
  return depth > 0 && (Array.isArray(value) ? value : Object.values(value)).every((it) => nestsWithin(it, depth - 1));
}

/** An object that can be printed and copied without running out of stack. */
export const anyObject = such((value) => isObject(value) && nestsWithin(value, LIMITS.nesting));

/** Parses and checks JSON that came from a trace. */
export function parseJson<T>(bytes: Uint8Array, shape: Shape, what: string): T {
  if (bytes.length > LIMITS.jsonBytes) throw new TraceError(`${what} is over the limit of ${LIMITS.jsonBytes} bytes`);
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new TraceError(`${what} is not valid JSON, or is nested too deeply`);
  }
  return checkShape(value, shape, what);
}
