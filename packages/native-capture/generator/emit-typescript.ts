import type { Type } from '@pvrcbn/format';
import { type Api, isStored, type Member, type Shape, type Struct } from './api.js';
import { signaturesOf } from './signatures.js';

const BUILT_IN: Record<string, string> = {
  u64: 'bigint',
  i64: 'bigint',
  string: 'string | null',
  bytes: 'Uint8Array | null',
  data: 'Data | null',
};

function customType(api: Api, type: Type): string {
  if (typeof type === 'string') {
    return BUILT_IN[type] ?? (api.structs.some(({ name }) => name === type) ? type : 'number');
  }
  if ('optional' in type) return `${customType(api, type.optional)} | null`;
  return 'array' in type ? `readonly (${customType(api, type.array)})[] | null` : 'unknown';
}

function typeOf(api: Api, shape: Shape, chain = 'never'): string {
  switch (shape.kind) {
    case 'number':
      return shape.wire === 'u64' || shape.wire === 'i64' ? 'bigint' : 'number';
    case 'struct':
      return shape.type;
    case 'chain':
      return `readonly (${chain})[]`;
    case 'string':
      return shape.inline ? 'string' : 'string | null';
    case 'bytes':
      return shape.bulk ? BUILT_IN.data : BUILT_IN.bytes;
    case 'array':
      return `readonly (${typeOf(api, shape.of)})[] | null`;
    case 'fixed':
      return `readonly (${typeOf(api, shape.of)})[]`;
    case 'pointer':
      return typeOf(api, shape.of) + (shape.nullable ? ' | null' : '');
    case 'custom':
      return customType(api, shape.wire);
    default:
      return 'number';
  }
}

function members(api: Api, list: readonly Member[], optional = false, chain?: string): string {
  const lines = list
    .filter(isStored)
    .map(({ name, shape }) => `readonly ${name}${optional ? '?' : ''}: ${typeOf(api, shape, chain)};`);
  return `{ ${lines.join(' ')} }`;
}

function structType(api: Api, { name, union, members: list, links }: Struct): string {
  const chain = links.map((link) => `Link<'${link}', ${link}>`).join(' | ') || 'never';
  return `export interface ${name} ${members(api, list, union, chain)}`;
}

/** Parsing JSON is several times quicker than evaluating the same value as source. */
export const asJsonLiteral = (value: unknown): string => JSON.stringify(JSON.stringify(value));

/** The names of the commands that a replay leaves out. */
export const emitPassive = (names: readonly string[]): Record<string, string> => ({
  'passive.ts': `export const passive: readonly string[] = ${JSON.stringify(names)};\n`,
});

/** Types of all structures and commands, the enum values, and the signatures for making new calls. */
export function emitTypeScript(api: Api): Record<string, string> {
  const commands = api.commands.flatMap(({ names: [name, ...aliases], params, result }) => [
    `  ${name}: { args: ${members(api, params)}; result: ${result ? typeOf(api, result) : 'undefined'} };`,
    ...aliases.map((alias) => `  ${alias}: Commands['${name}'];`),
  ]);
  const values = api.enums.flatMap(({ base, values }) =>
    Object.entries(values).map(([name, value]) => [name, base === 'u64' ? `${value}n` : `${value}`]),
  );
  const aliases = api.commands.flatMap(({ names: [name, ...others] }) => others.map((alias) => [alias, name]));
  const destroyed = api.commands.flatMap(({ names, params }) =>
    params.filter(({ binding }) => binding === 'forget').map((param) => [names[0], param.name]),
  );
  return {
    'types.ts': `import type { Data } from '@pvrcbn/format';
export type Link<Name, Struct> = { readonly $type: Name } & Omit<Struct, 'pNext'>;
${api.structs.map((struct) => structType(api, struct)).join('\n')}
export interface Commands {
${commands.join('\n')}
}
`,
    'values.ts': `export const values = {\n${[...new Map(values as [string, string][])].map(([name, value]) => `  ${name}: ${value},`).join('\n')}\n};\n`,
    'facts.ts': `export const signatures: string = ${asJsonLiteral(signaturesOf(api))};
export const aliases: Readonly<Record<string, string>> = ${JSON.stringify(Object.fromEntries(aliases))};
export const destroyed: Readonly<Record<string, string>> = ${JSON.stringify(Object.fromEntries(destroyed))};
`,
  };
}
