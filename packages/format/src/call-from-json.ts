// Turns the spellings of `callToJson` back into values. What needs no turning is left for the encoder to check.
import { type Call, type CallPlace, createCall } from './call.js';
import { ValueError } from './codec-state.js';
import { ExactNaN } from './exact-nan.js';
import { isObject } from './json-shape.js';
import { LIMITS } from './limits.js';
import { quoteText } from './lossless-text.js';
import type { Schema } from './schema.js';
import type { EnumSignature, Field, Type } from './signature.js';

const INTEGER = /^(-?\d+|0x[\da-f]+)$/i;

function float(value: string): unknown {
  const bits = /^NaN\((0x[\da-f]+)\)$/.exec(value)?.[1];
  if (bits) return new ExactNaN(BigInt(bits));
  return value === 'NaN' || (value.trim() && !Number.isNaN(Number(value))) ? Number(value) : value;
}

function enumValue({ kind, name, values }: EnumSignature, text: string): bigint {
  return (kind === 'flags' ? text.split('|') : [text]).reduce((bits, piece) => {
    const word = piece.trim();
    if (!Object.hasOwn(values, word) && !INTEGER.test(word)) throw ValueError.expected(`a value of ${name}`, word);
    return bits | BigInt(Object.hasOwn(values, word) ? values[word] : word);
  }, 0n);
}

function hexBytes(text: string): Uint8Array {
  if (text.length % 2 || /[^\da-f]/i.test(text)) throw new ValueError('must be pairs of hex digits');
  const bytes = new Uint8Array(text.length / 2);
  const digit = (at: number): number => (text.charCodeAt(at) & 15) + (text.charCodeAt(at) >> 6) * 9;
  for (let at = 0; at < bytes.length; at++) bytes[at] = digit(2 * at) * 16 + digit(2 * at + 1);
  return bytes;
}

function bulkData(value: unknown): Uint8Array {
  if (!isObject(value) || typeof value.base64 !== 'string') {
    throw new ValueError('must be {"base64": …}, which a dump made with --no-data leaves out');
  }
  let text: string;
  try {
    text = atob(value.base64);
  } catch {
    throw ValueError.under('.base64', new ValueError('is not valid base64'));
  }
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function under<T>(step: string, convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw ValueError.under(step, error);
  }
}

function members(schema: Schema, fields: readonly Field[], value: unknown, depth: number): unknown {
  if (!isObject(value) || depth > LIMITS.nesting) return value;
  const converted = { ...value };
  for (const { name, type } of fields) {
    if (Object.hasOwn(value, name))
      converted[name] = under(`.${name}`, () => convert(schema, type, value[name], depth + 1));
  }
  return converted;
}

const each = (value: unknown, element: (item: unknown) => unknown): unknown =>
  Array.isArray(value) ? value.map((item, at) => under(`[${at}]`, () => element(item))) : value;

function convert(schema: Schema, type: Type, value: unknown, depth: number): unknown {
  if (value == null) return value;
  if (typeof type !== 'string') {
    if ('optional' in type) return convert(schema, type.optional, value, depth);
    if ('array' in type) return each(value, (item) => convert(schema, type.array, item, depth));
    if (value !== type.constant && value !== type.value) throw ValueError.expected(type.constant, value);
    return value;
  }
  if (type === 'data') return bulkData(value);
  if (type === 'chain') {
    return each(value, (link) => {
      const signature = isObject(link) && schema.type(String(link.$type));
      return signature && 'fields' in signature ? members(schema, signature.fields, link, depth) : link;
    });
  }
  const signature = schema.type(type);
  if (signature && 'fields' in signature) return members(schema, signature.fields, value, depth);
  if (typeof value !== 'string' || type === 'string') return value;
  if (signature && 'values' in signature) return enumValue(signature, value);
  if (type === 'bytes') return hexBytes(value);
  if (type === 'f32' || type === 'f64') return float(value);
  return INTEGER.test(value) ? BigInt(value) : value;
}

const MEMBERS = ['number', 'frame', 'thread', 'setup', 'added', 'endsFrame', 'name', 'args', 'result'];

/**
 * Makes a call of a parsed line of `carbon dump --json`, or throws a TypeError that names the wrong member.
 * A line without a number is an added call, and one without a frame or thread stands where `before` leaves off.
 */
export function callFromJson(schema: Schema, line: unknown, before?: CallPlace): Call {
  if (!isObject(line) || typeof line.name !== 'string') throw new TypeError('a call must be an object with a "name"');
  const stray = Object.keys(line).find((key) => !MEMBERS.includes(key));
  if (stray !== undefined)
    throw new TypeError(`a call has no member ${quoteText(stray)}; it has ${MEMBERS.join(', ')}`);
  const mark = ['setup', 'added', 'endsFrame'].find((key) => typeof (line[key] ?? false) !== 'boolean');
  if (mark) throw new TypeError(`a call's ${mark} must be true or false`);
  const { name } = line;
  const given = line as Partial<CallPlace>;
  const signature = schema.command(name)?.signature;
  try {
    const args = members(schema, signature?.params ?? [], line.args ?? {}, 0);
    const result = under("'s result", () => signature?.result && convert(schema, signature.result, line.result, 1));
    return createCall(schema, name, args as Record<string, unknown>, {
      ...given,
      number: line.added ? null : given.number,
      frame: given.frame ?? (before ? before.frame + Number(before.endsFrame) : 0),
      thread: given.thread ?? before?.thread,
      result,
    });
  } catch (error) {
    throw error instanceof ValueError ? new TypeError(`${name}${error.path} ${error.message}`) : error;
  }
}
