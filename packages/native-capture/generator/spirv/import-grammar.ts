// Usage: tsx generator/spirv/import-grammar.ts /usr/include/spirv/unified1/spirv.core.grammar.json
import { readFileSync, writeFileSync } from 'node:fs';
import { tablesToJson } from '../tables-to-json.js';
import type { SpirvTables } from './tables.js';

interface Grammar {
  readonly major_version: number;
  readonly minor_version: number;
  readonly revision: number;
  readonly instructions: readonly {
    readonly opname: string;
    readonly opcode: number;
    readonly class: string;
    readonly operands?: readonly { readonly kind: string; readonly quantifier?: string }[];
  }[];
  readonly operand_kinds: readonly {
    readonly kind: string;
    readonly enumerants?: readonly { readonly enumerant: string; readonly value: number | string }[];
  }[];
}

const ENUMS = ['Capability', 'Decoration', 'ExecutionMode', 'ExecutionModel', 'StorageClass'];

const [file] = process.argv.slice(2);
if (!file) throw new Error('usage: import-grammar.ts spirv.core.grammar.json');
const grammar: Grammar = JSON.parse(readFileSync(file, 'utf8'));
const tables: SpirvTables = {
  registry: `${grammar.major_version}.${grammar.minor_version}, revision ${grammar.revision}`,
  instructions: {},
  enums: {},
};
for (const { opname, opcode, class: group, operands = [] } of grammar.instructions) {
  const kinds = operands.map(({ kind, quantifier = '' }) => kind + quantifier);
  tables.instructions[opname.slice('Op'.length)] = [opcode, group, ...kinds];
}
for (const { kind, enumerants = [] } of grammar.operand_kinds) {
  if (ENUMS.includes(kind))
    tables.enums[kind] = Object.fromEntries(enumerants.map(({ enumerant, value }) => [enumerant, Number(value)]));
}
writeFileSync(new URL('../../model/spirv.json', import.meta.url), tablesToJson(tables));
