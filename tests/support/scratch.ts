import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atEnd } from './clean-up.js';

/** A new, empty folder that lasts until the test file ends. `KEEP_SCRATCH=1` keeps it, and prints its name. */
export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), 'carbon-test-'));
  if (process.env.KEEP_SCRATCH) console.error(`Keeping ${folder}`);
  else atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
