import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { beforeAll, describe, expect, it } from 'vitest';
import { attempt, inRepository, run, scratch } from '../support/index.js';
import { copyBuilt, manifestIn, PACKAGES } from './copy-of-checkout.js';
import { expectWorkingCommands, expectWorkingLibraries, install, NPX_CARBON, OUTSIDE } from './new-user.js';

const tarballs: Record<string, string> = {};

beforeAll(async () => {
  const [copy, destination] = [await copyBuilt(), scratch()];
  const folders = ['.', ...PACKAGES];
  const packing = [
    'npm',
    'pack',
    '--json',
    '--pack-destination',
    destination,
    ...folders.map((folder) => `./${folder}`),
  ];
  const packed = JSON.parse((await run(packing, { cwd: copy, env: OUTSIDE })).stdout);
  for (const [index, folder] of folders.entries()) tarballs[folder] = join(destination, packed[index].filename);
  rmSync(copy, { recursive: true });
});

describe.each(['.', ...PACKAGES])('the tarball of %s', (folder) => {
  it('satisfies publint', async () => {
    const tarball = new Uint8Array(readFileSync(tarballs[folder])).buffer;
    const { messages } = await publint({ pack: { tarball }, level: 'warning' });
    // The root package holds the other five as folders, which npm links to. Publint takes those for mistakes.
    const intended = folder === '.' ? ['LOCAL_DEPENDENCY', 'NESTED_PACKAGE_JSON_FIELD_IGNORED'] : [];
    expect(messages.filter(({ code }) => !intended.includes(code))).toEqual([]);
  });

  it('has the right types for import and for require, or is only a command', async () => {
    const analysis = await checkPackage(createPackageFromTarballData(readFileSync(tarballs[folder])));
    expect(analysis.types && analysis.problems).toEqual(folder === 'packages/cli' ? false : []);
  });
});

describe('the five packages', () => {
  let cwd: string;
  beforeAll(async () => {
    cwd = await install(
      PACKAGES.map((folder) => tarballs[folder]),
      { CXX: 'no-such-compiler' },
    );
  });

  it('record, trim and replay, and load as libraries', async () => {
    await expectWorkingCommands(cwd);
    await expectWorkingLibraries(cwd, 'cube.pvrcbn');
  });

  it('know nothing of the checkout', async () => {
    const found = await attempt(['grep', '-rlIF', inRepository('packages'), 'node_modules/@pvrcbn'], { cwd });
    expect(found).toMatchObject({ status: 1, stdout: '' });
  });

  it('still trim without their binaries, and say what the other commands lack', async () => {
    rmSync(join(cwd, 'node_modules/@pvrcbn/native-capture/build'), { recursive: true });
    await expectWorkingLibraries(cwd, 'cube.pvrcbn');
    for (const args of [
      ['record', '--', 'true'],
      ['replay', 'cube.pvrcbn', '--offscreen'],
    ]) {
      const { status, stderr } = await attempt([...NPX_CARBON, ...args], { cwd, env: OUTSIDE });
      expect(status).not.toBe(0);
      expect(stderr).toMatch(/is missing: .*compiler/);
    }
  });
});

describe('the root package', () => {
  it('brings the command and the libraries', async () => {
    const cwd = await install([tarballs['.']]);
    await expectWorkingCommands(cwd);
    await expectWorkingLibraries(cwd, 'cube.pvrcbn');
    const gathered = `import('pvrcbn/node').then(({ openTrace }) => console.log(typeof openTrace, typeof require('pvrcbn').trim))`;
    expect((await run(['node', '-e', gathered], { cwd, env: OUTSIDE })).stdout).toBe('function function\n');
  });

  // Npm does not read the manifests inside a tarball until it has chosen what to install.
  it('depends on all that the five do', () => {
    const needs = PACKAGES.flatMap((folder) => Object.entries(manifestIn(inRepository(folder)).dependencies ?? {}));
    const foreign = Object.fromEntries(needs.filter(([name]) => !name.startsWith('@pvrcbn/')));
    expect(manifestIn(inRepository('')).dependencies).toMatchObject(foreign);
  });
});

it('has a lock file with no download address', () => {
  expect(readFileSync(inRepository('pnpm-lock.yaml'), 'utf8')).not.toMatch(/tarball:|resolution:.*https?:/);
});
