import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inRepository, run, scratch } from '../support/index.js';

export const PACKAGES = ['framespec', 'format', 'native-capture', 'transforms', 'cli'].map(
  (name) => `packages/${name}`,
);

export const manifestIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function copyInto(folder: string, paths: string[]): void {
  for (const path of paths.filter((each) => each && existsSync(inRepository(each)))) {
    cpSync(inRepository(path), join(folder, path), {
      recursive: true,
      filter: (source) => !source.includes('CMakeFiles'),
    });
  }
}

/** What a clone would hold if all changes were committed. */
export async function copySources(): Promise<string> {
  const folder = scratch();
  const listing = await run(['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: inRepository(''),
  });
  copyInto(folder, listing.stdout.split('\0'));
  return folder;
}

/** The same with what was built. Packing in the checkout itself would rebuild it under the other tests. */
export async function copyBuilt(): Promise<string> {
  const folder = await copySources();
  copyInto(folder, ['dist', ...PACKAGES.map((path) => `${path}/dist`), 'packages/native-capture/build/native']);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifestIn(folder), scripts: {} }));
  return folder;
}
