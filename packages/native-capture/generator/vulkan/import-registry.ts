// Usage: tsx generator/vulkan/import-registry.ts path/to/vk.xml
import { readFileSync, writeFileSync } from 'node:fs';
import { DOMParser, type Element } from '@xmldom/xmldom';
import { tablesToJson } from '../tables-to-json.js';
import type { Declaration, Feature, VulkanTables } from './tables.js';

const LINUX_PLATFORMS = ['xlib', 'xlib_xrandr', 'xcb', 'wayland', 'provisional'];

const attribute = (element: Element, name: string): string | undefined => element.getAttribute(name) || undefined;
const list = (element: Element, name: string): string[] | undefined => attribute(element, name)?.split(',');
const flag = (value: unknown): true | undefined => (value ? true : undefined);

function children(parent: Element, tag: string): Element[] {
  const elements = [...parent.childNodes].filter((node): node is Element => node.nodeName === tag);
  return elements.filter((element) => list(element, 'api')?.includes('vulkan') ?? true);
}

const childText = (parent: Element, tag: string): string => children(parent, tag)[0]?.textContent ?? '';
const nameOf = (element: Element): string => attribute(element, 'name') ?? childText(element, 'name');

function declaration(element: Element): Declaration {
  const text = [...element.childNodes].map((node) => (node.nodeName === 'comment' ? '' : node.textContent)).join('');
  const dimensions = [...text.matchAll(/\[(\w+)\]/g)].map((match) => match[1]);
  const expression = attribute(element, 'altlen');
  return {
    name: nameOf(element),
    type: childText(element, 'type'),
    pointers: text.split('*').length - 1 || undefined,
    const: flag(/^\s*const\b/.test(text)),
    optional: flag(text.includes('*') && list(element, 'optional')?.[0] === 'true'),
    dimensions: dimensions.length ? dimensions : undefined,
    bits: Number(/:\s*(\d+)/.exec(text)?.[1]) || undefined,
    length: expression ? [expression] : list(element, 'len'),
    stride: attribute(element, 'stride'),
    value: attribute(element, 'values'),
    selector: attribute(element, 'selector'),
    selection: list(element, 'selection'),
    objectType: attribute(element, 'objecttype'),
    conditional: flag(attribute(element, 'noautovalidity')),
  };
}

function enumValue(element: Element, extensionNumber: number): number | string {
  const [bit, offset] = [attribute(element, 'bitpos'), attribute(element, 'offset')];
  if (bit) return Number(bit) < 53 ? 2 ** Number(bit) : String(1n << BigInt(bit));
  if (!offset) return Number(attribute(element, 'value')?.replace(/ULL$/, ''));
  const value = 1e9 + (Number(attribute(element, 'extnumber') ?? extensionNumber) - 1) * 1000 + Number(offset);
  return attribute(element, 'dir') ? -value : value;
}

function readTypes(root: Element, tables: VulkanTables): void {
  for (const type of children(children(root, 'types')[0], 'type')) {
    const [name, alias, category] = [nameOf(type), attribute(type, 'alias'), attribute(type, 'category')];
    const base = childText(type, 'type');
    if (alias) tables.aliases[name] = alias;
    else if (category === 'basetype' && base) tables.typedefs[name] = type.textContent?.includes('*') ? 'void*' : base;
    else if (category === 'bitmask') {
      const bits = attribute(type, 'requires') ?? attribute(type, 'bitvalues');
      tables.flags[name] = { width: base === 'VkFlags64' ? 64 : 32, bits };
    } else if (category === 'handle') {
      const [parent, objectType] = [attribute(type, 'parent'), attribute(type, 'objtypeenum') ?? ''];
      tables.handles[name] = { parent, dispatchable: flag(base === 'VK_DEFINE_HANDLE'), objectType };
    } else if (category === 'struct' || category === 'union') {
      const members = children(type, 'member').map(declaration);
      tables.structs[name] = { union: flag(category === 'union'), extends: list(type, 'structextends'), members };
    }
  }
}

function readEnums(root: Element, tables: VulkanTables): void {
  for (const group of children(root, 'enums')) {
    const entries = children(group, 'enum').filter((entry) => !attribute(entry, 'alias'));
    if (nameOf(group) === 'API Constants') {
      for (const entry of entries) tables.constants[nameOf(entry)] = attribute(entry, 'value') ?? '';
      continue;
    }
    const width = attribute(group, 'bitwidth') === '64' ? 64 : 32;
    tables.enums[nameOf(group)] = {
      bits: attribute(group, 'type') === 'bitmask' ? width : undefined,
      values: Object.fromEntries(entries.map((entry) => [nameOf(entry), enumValue(entry, 0)])),
    };
  }
}

function readCommands(root: Element, tables: VulkanTables): void {
  for (const command of children(children(root, 'commands')[0], 'command')) {
    const [alias, [prototype]] = [attribute(command, 'alias'), children(command, 'proto')];
    if (alias) tables.aliases[nameOf(command)] = alias;
    else {
      const params = children(command, 'param').map(declaration);
      tables.commands[nameOf(prototype)] = { result: childText(prototype, 'type'), params };
    }
  }
}

function readFormats(root: Element, tables: VulkanTables): void {
  for (const format of children(children(root, 'formats')[0], 'format')) {
    const bitsOf = (name: string): number | undefined => {
      const component = children(format, 'component').find((each) => nameOf(each) === name);
      return component && Number(attribute(component, 'bits'));
    };
    const planes = children(format, 'plane').map((plane) => ({
      format: attribute(plane, 'compatible') ?? '',
      divisors: ['widthDivisor', 'heightDivisor'].map((name) => Number(attribute(plane, name))),
    }));
    tables.formats[nameOf(format)] = {
      blockSize: Number(attribute(format, 'blockSize')),
      blockExtent: list(format, 'blockExtent')?.map(Number),
      depth: bitsOf('D'),
      stencil: bitsOf('S'),
      planes: planes.length ? planes : undefined,
    };
  }
}

function readFeatures(root: Element, tables: VulkanTables): void {
  const extensions = children(children(root, 'extensions')[0], 'extension');
  for (const feature of [...children(root, 'feature'), ...extensions]) {
    if (!(list(feature, 'supported')?.includes('vulkan') ?? true)) continue;
    const blocks = children(feature, 'require');
    for (const entry of blocks.flatMap((block) => children(block, 'enum'))) {
      const group = attribute(entry, 'extends');
      if (!group || attribute(entry, 'alias')) continue;
      tables.enums[group].values[nameOf(entry)] = enumValue(entry, Number(attribute(feature, 'number')));
    }
    if (!LINUX_PLATFORMS.includes(attribute(feature, 'platform') ?? 'xcb')) continue;
    const some = (names: string[]): string[] | undefined => (names.length ? names : undefined);
    const isStruct = (name: string): boolean => (tables.aliases[name] ?? name) in tables.structs;
    tables.features[nameOf(feature)] = {
      kind: (attribute(feature, 'type') ?? 'core') as Feature['kind'],
      provisional: flag(attribute(feature, 'provisional')),
      depends: attribute(feature, 'depends'),
      blocks: blocks
        .map((block) => ({
          depends: attribute(block, 'depends'),
          structs: some(children(block, 'type').map(nameOf).filter(isStruct)),
          commands: some(children(block, 'command').map(nameOf)),
        }))
        .filter((block) => block.structs || block.commands),
    };
  }
}

/** Drops the commands and structures of other platforms and of Vulkan SC. */
function prune({ features, aliases, structs, commands }: VulkanTables): void {
  const blocks = Object.values(features).flatMap((feature) => feature.blocks);
  const names = blocks.flatMap((block) => [...(block.structs ?? []), ...(block.commands ?? [])]);
  const used = new Set(names.flatMap((name) => [name, aliases[name] ?? name]));
  for (const name of used) {
    for (const { type } of structs[name]?.members ?? commands[name]?.params ?? []) used.add(aliases[type] ?? type);
  }
  for (const table of [structs, commands]) for (const name in table) if (!used.has(name)) delete table[name];
}

const xml = readFileSync(process.argv[2], 'utf8');
const root = new DOMParser().parseFromString(xml, 'text/xml').documentElement as Element;
const [, major, minor] = /VK_HEADER_VERSION_COMPLETE<\/name> <type>\w+<\/type>\(0, (\d+), (\d+)/.exec(xml) ?? [];
const tables: VulkanTables = {
  registry: `${major}.${minor}.${/VK_HEADER_VERSION<\/name> (\d+)/.exec(xml)?.[1]}`,
  constants: {},
  typedefs: {},
  handles: {},
  enums: {},
  flags: {},
  structs: {},
  commands: {},
  formats: {},
  aliases: {},
  features: {},
};
for (const read of [readTypes, readEnums, readCommands, readFormats, readFeatures]) read(root, tables);
prune(tables);
writeFileSync(new URL('../../model/vulkan.json', import.meta.url), tablesToJson(tables));
