// Rewrites the reports in this folder from the built packages.
import { writeFileSync } from 'node:fs';
import { REPORTS } from './reports.js';

for (const [file, list] of Object.entries(REPORTS)) {
  writeFileSync(new URL(file, import.meta.url), `${(await list()).join('\n')}\n`);
}
