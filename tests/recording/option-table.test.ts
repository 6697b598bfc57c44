import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configurationSchema, withOptionTable } from '../../packages/native-capture/generator/describe-options.js';
import { OPTIONS } from '../../packages/native-capture/src/options/option-table.js';
import { inRepository } from '../support/index.js';

const text = (path: string): string => readFileSync(inRepository(path), 'utf8');

it('has a test of the effect of each option, which names it in its title', () => {
  const folders = ['tests', ...readdirSync(inRepository('packages')).map((name) => `packages/${name}/test`)];
  const files = folders
    .filter((folder) => existsSync(inRepository(folder)))
    .flatMap((folder) =>
      readdirSync(inRepository(folder), { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.test.ts'))
        .map((name) => `${folder}/${name}`),
    );
  const named = files.flatMap((file) => Array.from(text(file).matchAll(/\[option ([\w.]+)\]/g), (match) => match[1]));
  expect([...new Set(named)].sort()).toEqual(OPTIONS.map(({ path }) => path).sort());
});

it('is described by the docs and the JSON Schema (run generator/write-option-docs.ts)', () => {
  expect(text('docs/options.md')).toBe(withOptionTable(text('docs/options.md')));
  expect(JSON.parse(text('packages/native-capture/pvrcarbon.schema.json'))).toEqual(configurationSchema());
});

it('has each alias on the migration page', () => {
  const aliases = text('packages/native-capture/native/recorder/options/aliases.cpp').match(
    /(VKTRACE|ANGLE_CAPTURE)_\w+/g,
  );
  expect(aliases.filter((alias) => !text('docs/migration.md').includes(`\`${alias}\``))).toEqual([]);
});
