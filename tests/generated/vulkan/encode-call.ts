// Writes a call in the notation of tests/programs/script, which needs no knowledge of Vulkan to read:
//
//   7, L7      4 or 8 bytes, each aligned to its size       { … }   a pointer to these bytes
//   #3+#4*2+8  variables, multiplied and added              "text   a pointer to the text
//   >3         8 bytes that the call writes to variable 3   |       padding to 8 bytes
import { enumerant, type Member, registry } from './registry.js';

/** 64 bits that are known only when the script runs: a handle, a pointer, an address or a size. */
export class Variable {
  constructor(
    readonly id: number,
    readonly name: string,
  ) {}

  toJSON(): string {
    return `${this.name}${this.id}`;
  }
}

type Term = Variable | number | readonly [Variable, factor: number];

export class Sum {
  readonly terms: Term[];

  constructor(...terms: (Term | Sum)[]) {
    this.terms = terms.flatMap((term) => (term instanceof Sum ? term.terms : [term]));
  }
}

export const WHOLE_SIZE = 2n ** 64n - 1n;

/**
 * Members by name. One that is left out is zero, unless it is an `sType` or the length of an array. Enumerants and flags
 * are the ends of their names. A structure in `pNext` names its type in `$`.
 */
export type Arguments = Record<string, unknown>;

const floatBits = (value: number) => new Uint32Array(Float32Array.of(value).buffer)[0];
const typeOf = (name: string): string => registry.aliases[name] ?? registry.typedefs[name] ?? name;
const isVariable = (value: unknown) => value instanceof Variable || value instanceof Sum;

function termOf(term: Term | Sum): string {
  if (term instanceof Sum) return term.terms.map(termOf).join('+');
  if (Array.isArray(term)) return `#${term[0].id}*${term[1]}`;
  return term instanceof Variable ? `#${term.id}` : `${term}`;
}

const wideTypes = new Map<string, boolean>();

/** Whether a type is aligned to 8 bytes. No structure that scripts use has a member of under 4 bytes. */
function isWide(type: string): boolean {
  if (!wideTypes.has(type)) {
    const members = registry.structs[type]?.members;
    const scalar = type in registry.handles || registry.flags[type]?.width === 64 || /64_t|size_t|^PFN/.test(type);
    wideTypes.set(type, members?.some((each) => each.pointers || isWide(typeOf(each.type))) ?? scalar);
  }
  return wideTypes.get(type) as boolean;
}

function encodeValue(type: string, value: unknown, output: boolean): string {
  const struct = registry.structs[type];
  if (struct?.union) {
    // The only unions are clear values, of 16 bytes.
    const given = struct.members.filter(({ name }) => name in (value ?? {}));
    return `${encodeMembers(given, value as Arguments, output)} 0 0 0 0`.trim().split(/ +/).slice(0, 4).join(' ');
  }
  if (struct) {
    const members = encodeMembers(struct.members, value as Arguments, output);
    return isWide(type) ? `| ${members} |` : members;
  }
  if (output && value instanceof Variable) return `>${value.id}`;
  const width = isWide(type) ? 'L' : '';
  if (isVariable(value)) return `${width}${termOf(value)}`;
  if (typeof value === 'bigint') return `${width}${value}`;
  if (typeof value === 'string') return `${width}${enumerant(type, value)}`;
  if (Array.isArray(value)) return `${width}${value.reduce((bits, name) => bits | enumerant(type, name), 0) >>> 0}`;
  return `${width}${type === 'float' ? floatBits(Number(value ?? 0)) : Number(value ?? 0) >>> 0}`;
}

/** Words and addresses. */
const encodeData = (data: unknown[]) =>
  `{${data.map((each) => (isVariable(each) ? `L${termOf(each)}` : each)).join(' ')}}`;

function encodePointer(member: Member, value: unknown): string {
  const type = typeOf(member.type);
  if (value === undefined) return 'L0';
  if (type === 'char') return Array.isArray(value) ? `{${value.map((text) => `"${text} `).join('')}}` : `"${value} `;
  if (member.name === 'pNext')
    return `{${encodeValue(typeOf((value as Arguments).$ as string), value, !member.const)}}`;
  if (type === 'void' && Array.isArray(value)) return encodeData(value);
  const pointsThere = member.pointers === 1 && (type === 'void' || type in registry.structs || member.name === 'pCode');
  if (isVariable(value) && pointsThere) return `L${termOf(value)}`;
  const elements = Array.isArray(value) ? value : [value];
  return `{${elements.map((each) => encodeValue(type, each, !member.const)).join(' ')}}`;
}

function encodeMembers(members: Member[], given: Arguments = {}, output = false): string {
  let text = '';
  let unknown = Object.keys(given).length - Number('$' in given);
  for (const member of members) {
    const { name, dimensions } = member;
    let value = member.value ?? given[name];
    if (name in given) unknown--;
    else if (member.type === 'uint32_t' || member.type === 'size_t') value = lengthOf(name, members, given);
    if (member.pointers) text += ` ${encodePointer(member, value)}`;
    else if (!dimensions) text += ` ${encodeValue(typeOf(member.type), value, output)}`;
    for (let at = 0; at < Number(dimensions?.[0]); at++)
      text += ` ${encodeValue(member.type, (value as unknown[])?.[at], output)}`;
  }
  if (unknown) throw new Error(`some of ${Object.keys(given)} are not among ${members.map(({ name }) => name)}`);
  return text;
}

function lengthOf(count: string, members: Member[], given: Arguments): number | undefined {
  for (const { name, length } of members)
    if (length?.[0] === count && Array.isArray(given[name])) return given[name].length;
  return undefined;
}

export const parametersOf = (command: string) => registry.commands[registry.aliases[command] ?? command];

/** A Vulkan command takes its arguments by name, and a function of the machine takes a list. */
export function encodeCall(name: string, args: Arguments | unknown[]): string {
  if (!Array.isArray(args)) return `${name} ${encodeMembers(parametersOf(name).params, args)}`;
  const encode = (value: unknown) => {
    if (Array.isArray(value)) return encodeData(value);
    if (typeof value === 'string') return `"${value}`;
    return isVariable(value) ? termOf(value) : Number(value);
  };
  return `${name} ${args.map(encode).join(' ')}`;
}
