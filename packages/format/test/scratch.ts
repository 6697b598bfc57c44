import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A path in a new folder that is removed when the test ends. */
export function scratch(name = 'trace.pvrcbn') {
  const folder = mkdtempSync(join(tmpdir(), 'carbon-format-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

export function scratchFile(bytes) {
  const path = scratch();
  writeFileSync(path, bytes);
  return path;
}

export function scratchFolder(files) {
  const folder = scratch('trace.pvrcbn.parts');
  mkdirSync(folder);
  for (const [name, bytes] of Object.entries(files)) if (bytes) writeFileSync(join(folder, name), bytes);
  return folder;
}
