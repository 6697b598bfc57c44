import { readFileSync } from 'node:fs';
import { type Api, type Command, layersOf, type Member, type NumberType, type Shape, type Struct } from '../api.js';
import { OWN_COMMANDS, OWN_HANDLES, RECORDER, REFUSED, REPLAYED_BY_HAND, UNRECORDED } from './command-overlay.js';
import { COORDINATES, COUNTS, FINDINGS, OWN_TYPES, SHAPES, TYPES } from './parameter-overlay.js';
import { type Declaration, type OpenClTables, parseDeclaration, typeOf } from './tables.js';

export const tables: OpenClTables = JSON.parse(
  readFileSync(new URL('../../model/opencl.json', import.meta.url), 'utf8'),
);

export interface Parameter extends Member {
  /** No parameter of the C function: something that the recorder found out. */
  readonly finding?: boolean;
}

export interface OpenClCommand extends Command {
  readonly params: readonly Parameter[];
}

export interface OpenClApi extends Api {
  readonly commands: readonly OpenClCommand[];
}

const NUMBERS: Record<string, NumberType> = {
  cl_int: 'i32',
  cl_uint: 'u32',
  cl_ulong: 'u64',
  size_t: 'u64',
  intptr_t: 'i64',
  cl_error: 'i32',
  cl_status: 'i32',
};

const handles = [...Object.keys(tables.handles), ...OWN_HANDLES];
const wireOf = (type: string): NumberType | undefined =>
  NUMBERS[type] ?? (type in tables.typedefs ? wireOf(tables.typedefs[type]) : undefined);

export const reasonIn = (reasons: Record<string, RegExp>, name: string): string | undefined =>
  Object.keys(reasons).find((reason) => reasons[reason].test(name));

/** Entries of the overlay that have met no declaration yet. */
const unmatched = new Set([COUNTS, SHAPES, TYPES].flatMap(Object.keys));

function lookUp<T>(table: Record<string, T>, owner: string, name: string): T | undefined {
  const key = `${owner}.${name}` in table ? `${owner}.${name}` : name;
  if (key in table) unmatched.delete(key);
  return table[key];
}

function valueShape(type: string): Shape {
  if (handles.includes(type)) return { kind: 'handle', type };
  if (type in tables.structs) return { kind: 'struct', type };
  const wire = wireOf(type);
  if (!wire) throw new Error(`the overlay must say how to store a ${type}`);
  return { kind: 'number', wire, named: type in tables.enums ? type : undefined };
}

function shapeOf(owner: string, { name, type, pointers = 0, const: constant, callback }: Declaration): Shape {
  if (callback) return { kind: 'omitted' };
  const stated = pointers > 0 && lookUp(SHAPES, owner, name);
  if (stated) return stated;
  const of: Shape = type === 'char' ? { kind: 'string' } : valueShape(lookUp(TYPES, owner, name) ?? type);
  if (pointers === (type === 'char' ? 1 : 0)) return of;
  const count = COORDINATES.test(name) ? '3' : lookUp(COUNTS, owner, name);
  if (count) return { kind: 'array', count, of };
  if (constant && of.kind !== 'struct') throw new Error(`the overlay must give the length of ${owner}.${name}`);
  return { kind: 'pointer', of, nullable: !constant };
}

function memberOf(owner: string, given: Declaration): Member {
  return { name: given.name, declaration: `${typeOf(given)} ${given.name}`, shape: shapeOf(owner, given) };
}

function parameterOf(command: string, given: Declaration): Parameter {
  const member = memberOf(command, given);
  const { shape, name } = member;
  const out = Boolean(given.pointers && !given.const) && shape.kind !== 'omitted' && shape.kind !== 'custom';
  // A call that failed may have been given sizes that its pointers do not bear out.
  if (!out) return shape.kind === 'bytes' ? { ...member, when: 'e.succeeded' } : member;
  const isHandle = layersOf(shape).at(-1)?.kind === 'handle';
  const binding = /^clGet|^carbonDescribe/.test(command) ? 'retrieve' : 'replace';
  return { ...member, out, when: name === 'errcode_ret' ? undefined : 'e.succeeded', ...(isHandle && { binding }) };
}

const parseList = (text: string): Declaration[] => text.split(', ').map(parseDeclaration);

function findingOf(command: string, given: Declaration): Parameter {
  const member = { ...memberOf(command, given), finding: true };
  return given.type === 'cl_transfer' ? { ...member, out: true, binding: 'replace' } : { ...member, out: true };
}

function commandOf(name: string, { result, params }: OpenClTables['commands'][string]): OpenClCommand {
  const findings = FINDINGS.flatMap(([pattern, list]) => (pattern.test(name) ? parseList(list) : []));
  const stored = { cl_int: 'cl_error', 'void*': name === 'clSVMAlloc' ? 'cl_svm' : 'cl_mapping' }[result] ?? result;
  return {
    names: [name],
    params: [...params.map((param) => parameterOf(name, param)), ...findings.map((each) => findingOf(name, each))],
    resultType: result,
    result: result === 'void' ? undefined : valueShape(stored),
  };
}

/** The recorded part of OpenCL: the headers' tables, less what is refused, with the overlay applied. */
export function openClApi(): OpenClApi {
  const recorded = Object.entries(tables.commands).filter(
    ([name]) => !reasonIn(REFUSED, name) && !UNRECORDED.has(name),
  );
  const commands = [
    ...recorded.map(([name, command]) => commandOf(name, command)),
    ...Object.entries(OWN_COMMANDS).map(([name, list]) => commandOf(name, { result: 'void', params: parseList(list) })),
  ];
  const known = new Set(commands.map(({ names }) => names[0]));
  for (const names of [...Object.values(RECORDER), REPLAYED_BY_HAND]) {
    for (const name of names) if (!known.has(name)) unmatched.add(name);
  }
  const structs = Object.entries(tables.structs).map(
    ([name, members]): Struct => ({
      name,
      union: false,
      members: members.map((each) => memberOf(name, each)),
      links: [],
    }),
  );
  if (unmatched.size) throw new Error(`the overlay names what the headers lack: ${[...unmatched].join(', ')}`);
  const ownTypes = Object.entries(OWN_TYPES).map(
    ([name, { union, members }]): Struct => ({
      name,
      union,
      members: Object.entries(members).map(([member, shape]) => ({ name: member, shape, declaration: '' })),
      links: [],
    }),
  );
  return {
    name: 'opencl',
    firstCommandId: 4000,
    enums: Object.entries(tables.enums).flatMap(([name, { flags, values }]) => {
      const base = wireOf(name);
      return base && base !== 'f32' && base !== 'f64' ? { kind: flags ? 'flags' : 'enum', name, base, values } : [];
    }),
    handles,
    structs: [...structs, ...ownTypes],
    commands,
  };
}
