import { readFileSync } from 'node:fs';
import { type Api, type Command, layersOf, type Member, type NumberType, type Shape, type Struct } from '../api.js';
import { OWN_COMMANDS, PARTIAL, POOLED, UNRECORDED } from './command-overlay.js';
import { visibility } from './hidden.js';
import { CONDITIONS, ENTER, SHAPES } from './member-overlay.js';
import type { Declaration, VulkanTables } from './tables.js';

export const tables: VulkanTables = JSON.parse(
  readFileSync(new URL('../../model/vulkan.json', import.meta.url), 'utf8'),
);
export const { hidden, visible } = visibility(tables);

const NUMBERS: Record<string, NumberType> = {
  uint8_t: 'u8',
  uint16_t: 'u16',
  uint32_t: 'u32',
  uint64_t: 'u64',
  size_t: 'u64',
  int: 'i32',
  int32_t: 'i32',
  int64_t: 'i64',
  float: 'f32',
  double: 'f64',
};

/** The window systems' integer types, so that none of their headers is needed. Their other types are only pointed at. */
const FOREIGN: Record<string, string> = {
  Window: 'uint64_t',
  VisualID: 'uint64_t',
  RROutput: 'uint64_t',
  xcb_window_t: 'uint32_t',
  xcb_visualid_t: 'uint32_t',
};

export const canonical = (name: string): string => (name in tables.aliases ? canonical(tables.aliases[name]) : name);
const conditions = new Map(
  Object.entries(CONDITIONS).flatMap(([key, when]) => {
    const [owner, members] = key.split('.');
    return members.split(' ').map((member) => [`${owner}.${member}`, when]);
  }),
);
/** Entries of the overlay that have met no declaration yet. */
const unmatched = new Set([...conditions.keys(), ...Object.keys(SHAPES), ...Object.keys(ENTER)]);

function valueShape(type: string): Shape {
  const wire = NUMBERS[FOREIGN[type] ?? tables.typedefs[type] ?? type];
  if (wire) return { kind: 'number', wire, address: type === 'VkDeviceAddress' };
  if (type in tables.handles) return { kind: 'handle', type };
  if (type in tables.structs) return type === 'VkAllocationCallbacks' ? { kind: 'omitted' } : { kind: 'struct', type };
  const flags = tables.flags[type];
  if (flags) return flags.bits ? valueShape(canonical(flags.bits)) : { kind: 'number', wire: `u${flags.width}` };
  const named = tables.enums[type];
  return named ? { kind: 'number', wire: named.bits ? `u${named.bits}` : 'i32', named: type } : { kind: 'omitted' };
}

function shapeOf(given: Declaration, siblings: readonly Declaration[], scope: string): Shape {
  const { name, pointers = 0, dimensions, length, value, selector, objectType } = given;
  const type = canonical(given.type);
  const expression = (text: string): string =>
    text.replace(/(?<!>)\b\w+\b(?!-)|\b\w+(?=->)/g, (word, at: number) => {
      const sibling = siblings.find((each) => each.name === word);
      if (!sibling) return word;
      // A driver that finds the program's buffer too small may leave the size that it needs in the count.
      return sibling.pointers && text[at + word.length] !== '-' ? `std::min(capacity, size_t(*${word}))` : scope + word;
    });
  if (value) return { kind: 'constant', name: value, value: Number(tables.enums[type].values[value]) };
  if (name === 'pNext') return { kind: 'chain' };
  if (objectType && siblings.some((each) => each.name === objectType && each.type === 'VkObjectType')) {
    const [kind, place] = [`kindOf(${scope}${objectType})`, scope + name];
    return {
      kind: 'custom',
      wire: 'VkObject',
      encode: `e.handle(${kind}, ${place});`,
      decode: `d.handle(${kind}, ${place});`,
    };
  }
  if (type === 'char') {
    const string: Shape = { kind: 'string', inline: Boolean(dimensions) };
    return pointers === 2 && length ? { kind: 'array', count: expression(length[0]), of: string } : string;
  }
  if (type === 'void') return length ? { kind: 'bytes', size: expression(length[0]), bulk: true } : { kind: 'omitted' };
  const of = valueShape(type);
  if (of.kind === 'omitted') return of;
  if (of.kind === 'struct' && selector) of.selector = scope + selector;
  if (length) {
    const stride = given.stride && scope + given.stride;
    return { kind: 'array', count: expression(length[0]), of, stride, inline: Boolean(dimensions) };
  }
  if (pointers) return { kind: 'pointer', of, nullable: Boolean(given.optional || given.conditional || !given.const) };
  const lengths = (dimensions ?? []).map((size) => Number(tables.constants[size] ?? size));
  if (type === 'uint8_t' && lengths.length) return { kind: 'bytes', size: `${lengths[0]}`, bulk: false, inline: true };
  return lengths.reduceRight<Shape>((inner, size) => ({ kind: 'fixed', length: size, of: inner }), of);
}

function declare({ name, type: given, pointers = 0, const: constant, dimensions = [] }: Declaration): string {
  const type = canonical(given);
  if (type.startsWith('PFN_')) return `void* ${name}`;
  const spelled = FOREIGN[type] ?? (type === 'char' || valueShape(type).kind !== 'omitted' ? type : 'void');
  const stars = constant && pointers === 2 ? '* const*' : '*'.repeat(pointers);
  return `${constant ? 'const ' : ''}${spelled}${stars} ${name}${dimensions.map((size) => `[${size}]`).join('')}`;
}

function membersOf(owner: string, declarations: readonly Declaration[], scope: string): Member[] {
  unmatched.delete(owner);
  return declarations.map((declaration) => {
    const { name, selection, bits } = declaration;
    const key = `${owner}.${name}`;
    if (bits) throw new Error(`${key} is a bit field, which the generator cannot store`);
    unmatched.delete(key);
    const when = conditions.get(key);
    const shape = SHAPES[key] ?? shapeOf(declaration, declarations, scope);
    const nullable = when && shape.kind === 'pointer' ? { ...shape, nullable: true } : shape;
    return { name, declaration: declare(declaration), shape: nullable, when, selection };
  });
}

function commandOf(name: string, { result, params }: VulkanTables['commands'][string]): Command {
  const aliases = Object.keys(tables.aliases).filter((alias) => canonical(alias) === name && visible.has(alias));
  const members = membersOf(name, params, '');
  const destroyed =
    /^vk(Destroy|Free)/.test(name) && members.findLast(({ shape }) => layersOf(shape).at(-1)?.kind === 'handle');
  const made = POOLED.has(name) ? 'replace' : name.includes('Create') || name.includes('Allocate') ? 'add' : 'retrieve';
  const when = result === 'VkResult' && !PARTIAL.has(name) ? 'result >= 0' : undefined;
  return {
    names: [name, ...aliases],
    params: members.map((member, at): Member => {
      if (member === destroyed) return { ...member, binding: 'forget' };
      const out = params[at].pointers && !params[at].const && member.shape.kind !== 'omitted';
      return out ? { ...member, out, when, binding: made } : member;
    }),
    resultType: result,
    result: result === 'void' ? undefined : valueShape(result),
  };
}

function structsFor(commands: readonly Command[], links: readonly string[]): Struct[] {
  const seen = new Set<string>();
  const structs: Struct[] = [];
  const visitMembers = (members: readonly Member[]): void => {
    for (const shape of members.flatMap((member) => layersOf(member.shape)))
      if (shape.kind === 'struct') visit(shape.type);
  };
  const visit = (name: string): void => {
    if (seen.has(name)) return;
    seen.add(name);
    const { union = false, members: declarations } = tables.structs[name];
    const members = membersOf(name, declarations, 'v.');
    visitMembers(members);
    const [first] = members;
    structs.push({
      name,
      union,
      members,
      tag: links.includes(name) && first.shape.kind === 'constant' ? first.shape.value : undefined,
      links: links.filter((link) => tables.structs[link].extends?.some((base) => canonical(base) === name)),
      enter: ENTER[name],
    });
  };
  for (const command of commands) visitMembers(command.params);
  links.forEach(visit);
  return structs;
}

/** The recorded part of Vulkan: the registry's tables, less what is hidden, with the overlays applied. */
export function vulkanApi(): Api {
  const reachable = [...new Set([...visible].map(canonical))];
  const recorded = reachable.filter((name) => name in tables.commands && !UNRECORDED.has(name));
  // The first ids take one byte, so they go to the calls that programs make by the million.
  const hot = (name: string): number => Number(tables.commands[name].params[0].type === 'VkCommandBuffer');
  const commands = [
    ...recorded.sort((a, b) => hot(b) - hot(a)).map((name) => commandOf(name, tables.commands[name])),
    ...Object.entries(OWN_COMMANDS).map(([name, command]) => commandOf(name, command)),
  ];
  const structs = structsFor(
    commands,
    reachable.filter((name) => tables.structs[name]?.extends),
  );
  if (unmatched.size) throw new Error(`the overlay names what the registry lacks: ${[...unmatched].join(', ')}`);
  const shapes = [
    ...structs.flatMap(({ members }) => members.map(({ shape }) => shape)),
    ...commands.flatMap(({ params, result }) => [...params.map(({ shape }) => shape), ...(result ? [result] : [])]),
  ].flatMap(layersOf);
  const named = new Set(shapes.flatMap((shape) => (shape.kind === 'number' && shape.named) || []));
  return {
    name: 'vulkan',
    firstCommandId: 0,
    enums: [...named].sort().map((name) => {
      const { bits, values } = tables.enums[name];
      return { kind: bits ? 'flags' : 'enum', name, base: bits ? `u${bits}` : 'i32', values };
    }),
    // VkObject stands for a handle whose type another member gives.
    handles: ['VkObject', ...Object.keys(tables.handles)],
    structs,
    commands,
  };
}
