// Builds the library in the working directory, whose entry files are the names in its manifest's `exports`, and
// those in `src/internal`, which only the other packages import.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { defineConfig } from 'tsup';

const manifest: { name: string; exports: Record<string, unknown> } = JSON.parse(readFileSync('package.json', 'utf8'));
const locate = createRequire(resolve('package.json')).resolve;

const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => !/\.json$|\*$/.test(path))
  .map((path) => (path === '.' ? 'index' : path.slice(2)));

/** Node takes longer to load zod's hundred files than to do all the rest of a command's start. */
const BUNDLED = manifest.name === '@pvrcbn/native-capture' ? ['zod'] : [];

/** Types are checked by the lint, so they are only printed here. */
function writeDeclarations(): void {
  const flags = ['--noCheck', '--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--rootDir', 'src'];
  execFileSync(process.execPath, [locate('typescript/bin/tsc'), ...flags, '--outDir', 'dist/types/esm'], {
    stdio: 'inherit',
  });
}

/** `require` gets the very modules that `import` does, so a program that uses both has one copy of each class. */
function writeCommonJs(): void {
  for (const name of ENTRIES) writeFileSync(`dist/${name}.cjs`, `module.exports = require('./${name}.js');\n`);
  cpSync('dist/types/esm', 'dist/types/cjs', { recursive: true });
  writeFileSync('dist/types/cjs/package.json', '{ "type": "commonjs" }\n');
}

export default defineConfig({
  entry: [...ENTRIES.map((name) => `src/${name}.ts`), 'src/internal/*.ts'],
  format: 'esm',
  noExternal: BUNDLED,
  clean: ['types/**'],
  removeNodeProtocol: false,
  onSuccess: async () => {
    writeDeclarations();
    writeCommonJs();
    for (const name of BUNDLED)
      cpSync(join(dirname(locate(`${name}/package.json`)), 'LICENSE'), `dist/${name}.LICENSE`);
  },
});
