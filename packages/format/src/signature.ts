import { z } from 'zod';
import { LIMITS } from './limits.js';
import { TraceError } from './trace-error.js';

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

function wrappersAround(type: Type): number {
  if (typeof type === 'string' || 'constant' in type) return 0;
  return 1 + wrappersAround('optional' in type ? type.optional : type.array);
}

// Names become object keys and are printed unquoted, so they are held to C identifiers.
const name = z
  .string()
  .regex(/^[A-Za-z][A-Za-z0-9_]*$/)
  .max(256);
const count = z.number().int().nonnegative();
const type: z.ZodType<Type> = z.lazy(() =>
  z.union([
    name,
    z.object({ optional: type }),
    z.object({ array: type, length: count.optional() }),
    z.object({ constant: name, value: z.number() }),
  ]),
);
const shallowType = type.refine((given) => wrappersAround(given) <= LIMITS.typeNesting);
const typeName = name.refine((given) => !BUILT_IN.has(given));
const fields = z
  .array(z.object({ name, type: shallowType, out: z.boolean().optional() }))
  .refine((given) => new Set(given.map((field) => field.name)).size === given.length);
const signature: z.ZodType<Signature> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('handle'), name: typeName }),
  z.object({
    kind: z.enum(['enum', 'flags']),
    name: typeName,
    base: z.enum(INTEGERS),
    values: z.record(name, z.union([z.number().int(), z.string().regex(/^-?\d{1,20}$/)])),
  }),
  z.object({ kind: z.enum(['struct', 'union']), name: typeName, fields, tag: count.optional() }),
  z.object({
    kind: z.literal('command'),
    name,
    id: count.max(LIMITS.commandId),
    api: name,
    params: fields,
    result: shallowType.optional(),
  }),
]);

/** Parses and checks JSON that came from a trace. */
export function parseJson<T>(bytes: Uint8Array, shape: z.ZodType<T>, what: string): T {
  if (bytes.length > LIMITS.jsonBytes) throw new TraceError(`${what} is over the limit of ${LIMITS.jsonBytes} bytes`);
  let parsed: z.ZodSafeParseResult<T>;
  try {
    parsed = shape.safeParse(JSON.parse(new TextDecoder().decode(bytes)), { jitless: true });
  } catch {
    throw new TraceError(`${what} is not valid JSON, or is nested too deeply`);
  }
  if (parsed.success) return parsed.data;
  throw new TraceError(`${what} is malformed at ${JSON.stringify(parsed.error.issues[0].path.join('.'))}`);
}

export function parseSignature(bytes: Uint8Array): Signature {
  return parseJson(bytes, signature, 'a signature');
}
