import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { carbon, inRepository } from '../support/index.js';

const LIBRARIES = ['framespec', 'format', 'native-capture', 'transforms'];

/** A line for each name, of a value or a type, that a built package exports. */
function listExports(): string[] {
  const entries = LIBRARIES.flatMap((library) => {
    const { name, exports } = JSON.parse(readFileSync(inRepository(`packages/${library}/package.json`), 'utf8'));
    return Object.keys(exports)
      .filter((path) => exports[path].import)
      .map((path) => [name + path.slice(1), inRepository(`packages/${library}/${exports[path].import.types}`)]);
  });
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  return entries.flatMap(([specifier, file]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((symbol) => {
        const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        return `${specifier} ${target.flags & ts.SymbolFlags.Value ? 'value' : 'type'} ${symbol.name}`;
      })
      .sort(),
  );
}

/** A line for each command, and for each spelling of each flag, that the help shows. */
async function listFlags(path: string[] = []): Promise<string[]> {
  const { stdout } = await carbon([...path, '--help']);
  const entriesUnder = (heading: string) =>
    (stdout.split('\n\n').find((section) => section.startsWith(heading)) ?? '').match(/^ {2}\S.*?(?= {2}|$)/gm) ?? [];
  const command = ['carbon', ...path].join(' ');
  const flags = entriesUnder('Options:').flatMap((entry) => entry.match(/(?<= )--?[\w-]+/g) ?? []);
  const children = entriesUnder('Commands:').map((entry) => entry.trim().split(/[ |]/)[0]);
  const lines = [
    command,
    ...flags
      .filter((flag) => !/^(-h|--help)$/.test(flag))
      .sort()
      .map((flag) => `${command} ${flag}`),
  ];
  for (const child of children.sort()) if (child !== 'help') lines.push(...(await listFlags([...path, child])));
  return lines;
}

/** Each committed report, and what it would hold now. */
export const REPORTS = { 'exports.txt': async () => listExports(), 'flags.txt': () => listFlags() };
