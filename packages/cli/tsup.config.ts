import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/main.ts'],
  format: 'esm',
  clean: true,
  removeNodeProtocol: false,
  // Importing commander from its own CommonJS files takes a third of a command's start.
  noExternal: ['commander'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  onSuccess: async () => {
    cpSync(
      join(dirname(createRequire(resolve('package.json')).resolve('commander')), 'LICENSE'),
      'dist/commander.LICENSE',
    );
    // The page's package is private, so it travels inside this one.
    cpSync('../viewer/dist', 'dist/viewer', { recursive: true });
  },
});
