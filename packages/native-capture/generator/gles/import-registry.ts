// Usage: tsx generator/gles/import-registry.ts path/to/gl.xml path/to/egl.xml "where they came from"
import { readFileSync, writeFileSync } from 'node:fs';
import { DOMParser, type Element } from '@xmldom/xmldom';
import { tablesToJson } from '../tables-to-json.js';
import { type GlesTables, GROUPS, type Parameter, TABLES_FILE } from './tables.js';

const all = (parent: Element, tag: string): Element[] => [...parent.getElementsByTagName(tag)];
const attribute = (element: Element, name: string): string | undefined => element.getAttribute(name) || undefined;
const nameOf = (element: Element): string => attribute(element, 'name') ?? all(element, 'name')[0].textContent ?? '';

function typeOf(declaration: Element): string {
  const parts = [...declaration.childNodes].filter(({ nodeName }) => nodeName !== 'name');
  const text = parts.map(({ textContent }) => textContent).join('');
  return text
    .replace(/ ?\* ?/g, '* ')
    .replaceAll('* *', '**')
    .trim();
}

function parameter(element: Element): Parameter {
  const group = attribute(element, 'group');
  return {
    name: nameOf(element),
    type: typeOf(element),
    group: group && group in GROUPS ? group : undefined,
    object: attribute(element, 'class'),
    length: attribute(element, 'len'),
  };
}

function readRegistry(path: string, api: string, tables: GlesTables): void {
  const root = new DOMParser().parseFromString(readFileSync(path, 'utf8'), 'text/xml').documentElement as Element;
  const applies = (element: Element): boolean =>
    (attribute(element, 'api') ?? attribute(element, 'supported') ?? api).split('|').includes(api);
  const byName = (elements: Element[]) => new Map(elements.filter(applies).map((each) => [nameOf(each), each]));
  const commands = byName(all(all(root, 'commands')[0], 'command'));
  const constants = byName(all(root, 'enums').flatMap((block) => all(block, 'enum')));

  for (const feature of [...all(root, 'feature'), ...all(root, 'extension')].filter(applies)) {
    const blocks = all(feature, 'require').filter(applies);
    const required = (tag: string): string[] => [...new Set(blocks.flatMap((block) => all(block, tag).map(nameOf)))];
    tables.features[nameOf(feature)] = required('command');
    for (const name of required('command')) {
      const command = commands.get(name) as Element;
      tables.commands[name] = {
        result: typeOf(all(command, 'proto')[0]),
        params: all(command, 'param').map(parameter),
      };
    }
    for (const name of required('enum').filter((each) => !(each in tables.constants))) {
      const constant = constants.get(name) as Element;
      const value = Number(attribute(constant, 'value'));
      if (!(value >= 0 && value < 2 ** 32)) continue;
      tables.constants[name] = value;
      for (const group of attribute(constant, 'group')?.split(',') ?? []) {
        if (group in GROUPS) tables.groups[group] = [...(tables.groups[group] ?? []), name];
      }
    }
  }

  const rootOf = (name: string): string => {
    const [alias] = commands.has(name) ? all(commands.get(name) as Element, 'alias') : [];
    return alias ? rootOf(nameOf(alias)) : name;
  };
  const roots = new Set(Object.keys(tables.commands).map(rootOf));
  for (const name of commands.keys()) {
    if (rootOf(name) !== name && roots.has(rootOf(name))) tables.aliases[name] = rootOf(name);
  }
}

const [gl, egl, source] = process.argv.slice(2);
const tables: GlesTables = { source, features: {}, commands: {}, aliases: {}, constants: {}, groups: {} };
readRegistry(gl, 'gles2', tables);
readRegistry(egl, 'egl', tables);
writeFileSync(TABLES_FILE, tablesToJson(tables));
