// Usage: tsx generator/opencl/import-headers.ts /usr/include/CL 2023.02.06
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tablesToJson } from '../tables-to-json.js';
import { type OpenClTables, parseDeclaration } from './tables.js';

const [folder, registry] = process.argv.slice(2);
if (!registry) throw new Error('usage: import-headers.ts FOLDER VERSION');
const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
const withoutComments = (text: string): string => text.replace(/\/\*.*?\*\//gs, '').replace(/^\s*#.*$/gm, '');
const tables: OpenClTables = { registry, handles: {}, typedefs: {}, enums: {}, structs: {}, commands: {} };

function readTypes(code: string): void {
  for (const [, tag, name] of code.matchAll(/typedef struct (\w+) ?\*\s*(\w+);/g)) tables.handles[name] = tag;
  for (const [, type, name] of code.matchAll(/typedef (\w+)\s+(\w+);/g)) tables.typedefs[name] = type;
  // The one anonymous union holds two names for one handle, of which the last is current.
  const flat = code.replace(/__extension__/g, '').replace(/union \{[^}]*;([^;}]*;)\s*\};/g, '$1');
  for (const [, body, name] of flat.matchAll(/typedef struct \w+ \{([^}[]*)\} (\w+);/g)) {
    tables.structs[name] = body.split(';').slice(0, -1).map(parseDeclaration);
  }
}

/** The header says whose values they are only in the comment above each group. */
function readEnums(header: string): void {
  const untyped: Record<string, string> = { Error: 'cl_error', command: 'cl_status' };
  let values: Record<string, number> = {};
  for (const line of header.split('\n')) {
    const heading = /^\/\* (cl_\w+|Error(?= Codes)|command(?= execution))/.exec(line)?.[1];
    if (heading) {
      values = {};
      tables.enums[untyped[heading] ?? heading] = { ...(line.includes('bitfield') && { flags: true }), values };
    }
    const [, name, number, shift] = /^#define (CL_\w+)\s+(?:(-?\d\w*)|\(1 << (\d+)\))/.exec(line) ?? [];
    if (name) values[name] = number ? Number(number) : 2 ** Number(shift);
  }
}

function readCommands(code: string): void {
  const prototype = /extern CL_API_ENTRY (?:CL_API_PREFIX\w+ )?([\w *]+?)\s*CL_API_CALL\s+(\w+)\s*\(([^;]*)\)[\w\s]*;/g;
  for (const [, result, name, list] of code.replaceAll('CL_CALLBACK', '').matchAll(prototype)) {
    const params = list.trim() === 'void' ? [] : list.split(/,(?![^(]*\))/).map(parseDeclaration);
    tables.commands[name] = { result: result.replace(' *', '*'), params };
  }
}

readTypes(withoutComments(read('cl.h')));
readEnums(read('cl.h'));
for (const name of ['cl.h', 'cl_gl.h', 'cl_egl.h']) readCommands(withoutComments(read(name)));
writeFileSync(new URL('../../model/opencl.json', import.meta.url), tablesToJson(tables));
