import type { Type } from '@pvrcbn/format';
import type { Api, Command, Member, NumberType, Shape, Struct } from '../api.js';
import { recordedCommands } from './extensions.js';
import { EGL_HANDLES, type Fields, OBJECTS, OWN_COMMANDS, STRUCTS, UNIONS } from './own-types.js';
import { type Correction, extrasOf, RULES } from './parameter-overlay.js';
import { type GlesTables, GROUPS, type Parameter } from './tables.js';

export interface GlesCommand extends Command {
  /** The parameters of the C function. `params` has these, then what the recorder adds. */
  readonly declared: readonly Member[];
  /** What storing the result does, if it is a handle. */
  readonly resultBinding?: Member['binding'];
}
export interface GlesApi extends Api {
  readonly commands: readonly GlesCommand[];
}

export const isOwn = ({ names }: Command): boolean => names[0] in OWN_COMMANDS;
export const isEgl = ({ names }: Command): boolean => names[0].startsWith('egl');

const NUMBERS: Readonly<Record<string, NumberType>> = {
  ...{ GLboolean: 'u8', GLubyte: 'u8', GLenum: 'u32', GLbitfield: 'u32', GLuint: 'u32', GLuint64: 'u64' },
  ...{ GLint: 'i32', GLsizei: 'i32', GLint64: 'i64', GLintptr: 'i64', GLsizeiptr: 'i64', GLfloat: 'f32' },
  ...{
    EGLBoolean: 'u32',
    EGLenum: 'u32',
    EGLint: 'i32',
    int: 'i32',
    EGLAttrib: 'i64',
    EGLTime: 'u64',
    EGLuint64: 'u64',
  },
};

const RESULTS: Readonly<Record<string, Shape>> = {
  glCreateProgram: { kind: 'handle', type: 'GLProgram' },
  glCreateShaderProgramv: { kind: 'handle', type: 'GLProgram' },
  glCreateShader: { kind: 'handle', type: 'GLShader' },
  glGetError: { kind: 'number', wire: 'u32', named: 'GLError' },
  eglGetError: { kind: 'number', wire: 'u32', named: 'EGLenum' },
  eglClientWaitSync: { kind: 'number', wire: 'u32', named: 'EGLenum' },
};

/** Extensions gave their types other names, with the same meaning. */
const plainType = (type: string): string => type.replace('GLeglImageOES', 'EGLImage').replace(/(?<=GL\w+)KHR\b/, '');

function scalar(type: string, { object, group }: Partial<Parameter>, named?: string): Shape | undefined {
  if (object) return { kind: 'handle', type: OBJECTS[object] };
  if (type === 'GLsync' || EGL_HANDLES.includes(type)) return { kind: 'handle', type };
  const enumType = named ?? (group ? `GL${group}` : type.endsWith('GLenum') ? type : undefined);
  return type in NUMBERS ? { kind: 'number', wire: enumType ? 'u32' : NUMBERS[type], named: enumType } : undefined;
}

function shapeOf(param: Parameter & Correction, out: boolean): Shape | undefined {
  if (param.shape?.kind === 'custom') {
    const { encode, decode } = param.shape;
    return { ...param.shape, encode: encode.replaceAll('$', param.name), decode: decode.replaceAll('$', param.name) };
  }
  if (param.shape) return param.shape;
  const base = param.type.replace(/const |\*/g, '');
  if (!param.type.includes('*')) return scalar(base, param, param.named);
  if (/char$/.test(base)) {
    return out
      ? { kind: 'custom', wire: 'string', encode: `e.written(${param.name}, bufSize);`, decode: '' }
      : { kind: 'string' };
  }
  const known = param.length?.startsWith('COMPSIZE') ? undefined : param.length;
  if (base === 'void') return known === undefined ? undefined : { kind: 'bytes', size: known, bulk: true };
  // An input's length must be stated, or the player would hand a driver too little. Other answers are one value.
  const single = out || param.name === 'params';
  const of = scalar(base, param);
  return of && (known || single) ? { kind: 'array', count: known ?? '1', of } : undefined;
}

const unusedRules = new Set(RULES);

function memberOf(command: string, given: Parameter): Member {
  const matches = (pattern: string, name: string): boolean => new RegExp(`^(${pattern})$`).test(name);
  const rules = RULES.filter(([commands, params]) => matches(commands, command) && matches(params, given.name));
  for (const rule of rules) unusedRules.delete(rule);
  const param: Parameter & Correction = Object.assign(
    {},
    given,
    { type: plainType(given.type) },
    ...rules.map((rule) => rule[2]),
  );
  // Generated code keeps `d` for its decoder.
  if (param.name === 'd') return memberOf(command, { ...given, name: 'depth' });
  const pointer = param.type.includes('*');
  const out = pointer && !param.type.startsWith('const');
  const shape = shapeOf(param, out);
  if (!shape) throw new Error(`the overlay must say how to store ${param.name} of ${command}`);
  // A call that failed may have been given anything, and wrote nothing.
  const when = pointer && shape.kind !== 'custom' ? '!e.failed' : undefined;
  return { name: param.name, declaration: `${param.type} ${param.name}`, shape, out, when, binding: param.binding };
}

const C_TYPES: Readonly<Record<string, string>> = {
  ...{ u8: 'uint8_t', u32: 'uint32_t', u64: 'uint64_t', i32: 'int32_t', i64: 'int64_t' },
  ...{ string: 'std::string', bytes: 'Runs', data: 'Bulk', GLenum: 'GLenum', EGLenum: 'EGLenum', GLError: 'GLenum' },
};

/** The C++ type of one of Carbon's own values. A handle is its id. */
function cType(type: Type): string {
  if (typeof type === 'string') return C_TYPES[type] ?? (type in STRUCTS ? type : 'uint64_t');
  if ('optional' in type) return `std::optional<${cType(type.optional)}>`;
  return 'array' in type ? `std::vector<${cType(type.array)}>` : 'void';
}

function ownMember(name: string, wire: Type, value = name): Member {
  const shape: Shape = { kind: 'custom', wire, encode: `put(e, ${value});`, decode: `get(d, ${name});` };
  return { name, declaration: `${cType(wire)} ${name}`, shape };
}
const ownMembers = (fields: Fields): Member[] => Object.entries(fields).map(([name, type]) => ownMember(name, type));

function commandOf(tables: GlesTables, names: string[]): GlesCommand {
  const [name] = names;
  const { params, result: type } = tables.commands[name];
  const declared = params.map((param) => memberOf(name, param));
  const extras = extrasOf(name, params).map((extra) => ownMember(extra.name, extra.type, extra.value));
  if (name.startsWith('gl') && name !== 'glGetError') extras.push(ownMember('error', 'GLError', 'e.error'));
  const resultType = plainType(type);
  const isText = /(char|GLubyte)\*$/.test(resultType);
  const text: Shape = { kind: 'custom', wire: 'string', encode: 'e.string((const char*)result);', decode: '' };
  // Addresses mean nothing in a trace, so only whether there was one is stored.
  const found: Shape = { kind: 'custom', wire: 'u8', encode: 'e.u8(result != nullptr);', decode: 'd.u8();' };
  const result = type === 'void' ? undefined : (RESULTS[name] ?? (isText ? text : (scalar(resultType, {}) ?? found)));
  const resultBinding = /Create|Fence/.test(name) ? 'replace' : 'retrieve';
  const members = [...declared, ...extras.map((extra) => ({ ...extra, out: true }))];
  return { names, declared, params: members, resultType, result, resultBinding };
}

/** Groups each command with those that differ from it only by a vendor's suffix. */
function aliasGroups(tables: GlesTables): string[][] {
  const groups = new Map<string, string[]>();
  for (const name of recordedCommands(tables)) {
    const { result, params } = tables.commands[name];
    const types = params.map(({ type }) =>
      plainType(type)
        .replace(/const|\s/g, '')
        .replace(/GLsizei$|GLenum$/, 'GLint'),
    );
    const key = [name.replace(/(EXT|OES|KHR|NV|ANGLE|APPLE|IMG|MESA)$/, ''), plainType(result), ...types].join();
    groups.set(key, [...(groups.get(key) ?? []), name]);
  }
  return [...groups.values()];
}

function enumsOf({ constants, groups }: GlesTables): Api['enums'] {
  const make = (name: string, members: string[], kind: 'enum' | 'flags' = 'enum'): Api['enums'][number] => {
    const byValue = new Map(members.toReversed().map((member) => [constants[member], member]));
    return {
      kind,
      name,
      base: 'u32',
      values: Object.fromEntries([...byValue].map(([value, member]) => [member, value])),
    };
  };
  const all = Object.keys(constants);
  const tokens = (prefix: string, least: number): string[] =>
    all.filter((name) => name.startsWith(prefix) && constants[name] >= least && !/_BITS?\d*(_[A-Z]+)?$/.test(name));
  const sizes = all.filter((name) => /^GL_.*_BITS(_[A-Z]+)?$/.test(name) && constants[name] < 0x10000);
  return [
    make('GLenum', ['GL_NONE', ...tokens('GL_', 0x200), ...sizes]),
    make('EGLenum', tokens('EGL_', 0x3000)),
    make('GLError', ['GL_NO_ERROR', ...all.filter((name) => constants[name] >= 0x500 && constants[name] <= 0x507)]),
    ...Object.entries(GROUPS).map(([group, kind]) => make(`GL${group}`, groups[group], kind)),
  ];
}

export function glesApi(tables: GlesTables): GlesApi {
  const structs = (table: Readonly<Record<string, Fields>>, union: boolean): Struct[] =>
    Object.entries(table).map(([name, fields]) => ({ name, union, members: ownMembers(fields), links: [] }));
  const own = Object.entries(OWN_COMMANDS).map(
    ([name, fields]): GlesCommand => ({ names: [name], declared: [], params: ownMembers(fields), resultType: 'void' }),
  );
  const commands = [...aliasGroups(tables).map((names) => commandOf(tables, names)), ...own];
  for (const [names, params] of unusedRules)
    throw new Error(`the overlay's rule for ${params} of ${names} matches nothing`);
  return {
    name: 'gles',
    firstCommandId: 2000,
    enums: enumsOf(tables),
    handles: [...Object.values(OBJECTS), ...EGL_HANDLES],
    structs: [...structs(UNIONS, true), ...structs(STRUCTS, false)],
    commands,
  };
}

/** The commands with these core names. */
export function commandsNamed(api: GlesApi, names: Iterable<string>): GlesCommand[] {
  return [...names].map((name) => {
    const command = api.commands.find((each) => each.names[0] === name);
    if (!command) throw new Error(`the overlay names ${name}, which is not the core name of a recorded command`);
    return command;
  });
}
