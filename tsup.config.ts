// Builds the library in the working directory, whose entry files are the names in its manifest's `exports`.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { defineConfig } from 'tsup';

const manifest: { name: string; exports: Record<string, unknown> } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Node takes longer to load zod's hundred files than to do all the rest of a command's start. */
const BUNDLED = manifest.name === '@pvrcbn/native-capture' ? ['zod'] : [];

/** Types are checked by the lint, so they are only printed here. TypeScript reads each copy as one kind of module. */
function writeDeclarations(): void {
  const flags = ['--noCheck', '--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--rootDir', 'src'];
  execFileSync('tsc', [...flags, '--outDir', 'dist/types/esm'], {
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  cpSync('dist/types/esm', 'dist/types/cjs', { recursive: true });
  writeFileSync('dist/types/cjs/package.json', '{ "type": "commonjs" }\n');
}

export default defineConfig({
  entry: Object.keys(manifest.exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => `src/${path === '.' ? 'index' : path.slice(2)}.ts`),
  format: ['esm', 'cjs'],
  // Entries share their classes, in CommonJS too.
  splitting: true,
  shims: true,
  noExternal: BUNDLED,
  clean: ['types/**'],
  removeNodeProtocol: false,
  onSuccess: async () => {
    writeDeclarations();
    for (const name of BUNDLED)
      cpSync(
        join(dirname(createRequire(resolve('package.json')).resolve(`${name}/package.json`)), 'LICENSE'),
        `dist/${name}.LICENSE`,
      );
  },
});
