import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configurationSchema, withOptionTable } from '../../packages/native-capture/generator/describe-options.js';
import { APIS, type Option } from '../../packages/native-capture/src/options/option.js';
import { OPTIONS } from '../../packages/native-capture/src/options/option-table.js';
import { inRepository } from '../support/index.js';

const text = (path: string): string => readFileSync(inRepository(path), 'utf8');

/** Each option that a test's title names, with the APIs on which that test runs. */
function testedOptions(): { path: string; apis: readonly string[] }[] {
  const folders = ['tests', ...readdirSync(inRepository('packages')).map((name) => `packages/${name}/test`)];
  const files = folders
    .filter((folder) => existsSync(inRepository(folder)))
    .flatMap((folder) =>
      readdirSync(inRepository(folder), { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.test.ts'))
        .map((name) => `${folder}/${name}`),
    );
  return files.flatMap((file) =>
    text(file)
      .split('\n')
      .flatMap((line) => {
        const named = /\[api ([\w ]+)\]/.exec(line)?.[1].split(' ') ?? [];
        const apis = APIS.filter((api) => file.startsWith(`tests/${api}/`) || named.includes(api));
        return Array.from(line.matchAll(/\[option ([\w.]+)\]/g), ([, path]) => ({ path, apis }));
      }),
  );
}

it('has a test of the effect of each option, which names it in its title', () => {
  const named = testedOptions().map(({ path }) => path);
  expect([...new Set(named)].sort()).toEqual(OPTIONS.map(({ path }) => path).sort());
});

it('has such a test on each API that an option claims, and on no other', () => {
  const specific = OPTIONS.filter((option: Option) => option.apis) as Option[];
  const claimed = specific.flatMap(({ path, apis }) => apis.map((api) => `${path} on ${api}`));
  const tested = testedOptions()
    .filter((test) => specific.some(({ path }) => path === test.path))
    .flatMap(({ path, apis }) => apis.map((api) => `${path} on ${api}`));
  expect([...new Set(tested)].sort()).toEqual(claimed.sort());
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
