import { type Call, callToJson } from '@pvrcbn/format';
import { Step } from '../../slice/step.js';
import { TrackedObject } from '../../slice/tracked-object.js';

export type Fields = Record<string, unknown>;

/** A call's arguments as a JSON dump spells them. */
export const spelledArguments = (call: Call): Fields => JSON.parse(callToJson(call)).args;

const isCall = (value: object): value is Call => 'signature' in value && 'args' in value;
const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** State as JSON values whose text does not depend on the order in which the state came about. */
export function plainValue(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (typeof value !== 'object' || !value) return value;
  if (value instanceof Number) return String(value);
  if (value instanceof TrackedObject) return value.id;
  if (value instanceof Step) return plainValue(value.call ?? null);
  if (value instanceof Uint8Array) return Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('');
  if (Array.isArray(value)) return Array.from(value, (item) => plainValue(item) ?? null);
  if (value instanceof Set) return [...value].map(plainValue).sort();
  if (isCall(value)) return { name: value.name, args: spelledArguments(value) };
  const members = value instanceof Map ? [...value] : Object.entries(value);
  const entries = members.map(([key, member]): [string, unknown] => [String(plainValue(key)), plainValue(member)]);
  return Object.fromEntries(entries.filter(([, member]) => member !== undefined).sort(byKey));
}
