import { readFileSync } from 'node:fs';
import { writeGenerated } from '../write-generated.js';
import type { SpirvTables } from './tables.js';

const { instructions, enums }: SpirvTables = JSON.parse(
  readFileSync(new URL('../../model/spirv.json', import.meta.url), 'utf8'),
);
const opcodes = Object.fromEntries(Object.entries(instructions).map(([name, [opcode]]) => [name, opcode]));
const constants = Object.entries({ Op: opcodes, ...enums }).map(
  ([name, values]) => `export const ${name} = ${JSON.stringify(values)};\n`,
);
// As text, the table costs nothing until it is parsed.
const table = `export const instructions: string = ${JSON.stringify(JSON.stringify(instructions))};\n`;
writeGenerated('src/generated/spirv', { 'grammar.ts': constants.join('') + table });
