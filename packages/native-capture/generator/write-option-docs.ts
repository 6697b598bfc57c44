// Brings the committed descriptions of the options up to date with the table. A test fails until it has been run.
import { readFileSync, writeFileSync } from 'node:fs';
import { configurationSchema, withOptionTable } from './describe-options.js';

const page = new URL('../../../docs/options.md', import.meta.url);
writeFileSync(page, withOptionTable(readFileSync(page, 'utf8')));
writeFileSync(
  new URL('../pvrcarbon.schema.json', import.meta.url),
  `${JSON.stringify(configurationSchema(), null, 2)}\n`,
);
