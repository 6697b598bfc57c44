import {
  checkShape,
  count,
  isObject,
  listOf,
  mapOf,
  objectOf,
  optional,
  parseJson,
  type Shape,
  such,
} from './json-shape.js';
import { LIMITS } from './limits.js';

export const INTEGERS = ['u8', 'u16', 'u32', 'u64', 'i8', 'i16', 'i32', 'i64'] as const;
export type IntegerType = (typeof INTEGERS)[number];

/** A string is a built-in type (`u32`, `f32`, `string`, `bytes`, `data`, `chain`…) or the name of a signature. */
export type Type =
  | string
  | { readonly optional: Type }
  | { readonly array: Type; readonly length?: number }
  | { readonly constant: string; readonly value: number };

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** For a parameter: the call writes it. */
  readonly out?: boolean;
}

export interface EnumSignature {
  readonly kind: 'enum' | 'flags';
  readonly name: string;
  readonly base: IntegerType;
  /** Values of 2^53 and above are decimal strings. */
  readonly values: Readonly<Record<string, number | string>>;
}

export interface StructSignature {
  readonly kind: 'struct' | 'union';
  readonly name: string;
  readonly fields: readonly Field[];
  /** What marks this structure in a chain. */
  readonly tag?: number;
}

export interface CommandSignature {
  readonly kind: 'command';
  readonly name: string;
  readonly id: number;
  readonly api: string;
  readonly params: readonly Field[];
  readonly result?: Type;
}

export type TypeSignature = EnumSignature | StructSignature | { readonly kind: 'handle'; readonly name: string };
export type Signature = TypeSignature | CommandSignature;

const BUILT_IN = new Set([...INTEGERS, 'f32', 'f64', 'string', 'bytes', 'data', 'chain']);

// Names become object keys, stand in compiled decoders and are printed unquoted, so they are held to C identifiers.
const isName = (value: unknown): value is string => typeof value === 'string' && /^[A-Za-z]\w{0,255}$/.test(value);

function isType(value: unknown, wrappers: number): boolean {
  if (!isObject(value)) return isName(value);
  if (['optional', 'array', 'constant'].filter((key) => key in value).length !== 1) return false;
  if ('constant' in value) return isName(value.constant) && typeof value.value === 'number';
  return wrappers > 0 && !optional(count)(value.length) && isType(value.optional ?? value.array, wrappers - 1);
}

const name = such(isName);
const type = such((value) => isType(value, LIMITS.typeNesting));
const typeName = such((value) => isName(value) && !BUILT_IN.has(value));
const fieldList = listOf(objectOf({ name, type, out: optional(such((value) => typeof value === 'boolean')) }));
const namesDiffer = (list: Field[]): boolean => new Set(list.map((field) => field.name)).size === list.length;
const fields: Shape = (value) => fieldList(value) ?? (namesDiffer(value as Field[]) ? undefined : []);
const enumValue = such((value) =>
  typeof value === 'string' ? /^-?\d{1,20}$/.test(value) : Number.isSafeInteger(value),
);
const enumeration = objectOf({
  name: typeName,
  base: such((value) => INTEGERS.includes(value as IntegerType)),
  values: mapOf(name, enumValue),
});
const structure = objectOf({ name: typeName, fields, tag: optional(count) });
const commandId = such((value) => !count(value) && (value as number) <= LIMITS.commandId);

const KINDS = new Map<unknown, Shape>([
  ['handle', objectOf({ name: typeName })],
  ['enum', enumeration],
  ['flags', enumeration],
  ['struct', structure],
  ['union', structure],
  ['command', objectOf({ name, id: commandId, api: name, params: fields, result: optional(type) })],
]);

const signature: Shape = (value) => (KINDS.get(isObject(value) && value.kind) ?? (() => ['kind']))(value);

export const checkSignature = (value: unknown): Signature => checkShape(value, signature, 'a signature');
export const parseSignature = (bytes: Uint8Array): Signature => parseJson(bytes, signature, 'a signature');
