import { cpSync } from 'node:fs';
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
    cpSync('node_modules/commander/LICENSE', 'dist/commander.LICENSE');
    // The page's package is private, so it travels inside this one.
    cpSync('../viewer/dist', 'dist/viewer', { recursive: true });
  },
});
