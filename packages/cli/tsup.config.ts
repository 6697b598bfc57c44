import { cpSync } from 'node:fs';
import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/main.ts'],
  format: 'esm',
  clean: true,
  removeNodeProtocol: false,
  // The page's package is private, so it travels inside this one.
  onSuccess: async () => cpSync('../viewer/dist', 'dist/viewer', { recursive: true }),
});
