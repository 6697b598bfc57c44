import { rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { attempt, inRepository, run } from '../support/index.js';
import { copySources } from './copy-of-checkout.js';
import { expectWorkingCommands, expectWorkingLibraries, install, NPX_CARBON, OUTSIDE } from './new-user.js';

async function installFromGit(env = {}): Promise<string> {
  const cwd = await copySources();
  const git = ['git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], ['commit', '--message', 'Copy']])
    await run([...git, ...args], { cwd });
  const folder = await install([`git+${pathToFileURL(cwd)}`], env);
  rmSync(cwd, { recursive: true });
  return folder;
}

it('builds itself when npm installs it from git', { timeout: 1_000_000 }, async () => {
  const cwd = await installFromGit();
  await expectWorkingCommands(cwd);
  await expectWorkingLibraries(cwd, 'cube.pvrcbn');
});

// This takes a minute more, and the tests of the tarballs cover an install with no binaries.
it.runIf(process.env.THOROUGH)('installs from git with no compiler, and trims', { timeout: 1_000_000 }, async () => {
  const cwd = await installFromGit({ CXX: 'no-such-compiler' });
  await expectWorkingLibraries(cwd, inRepository('tests/format-1/draw-over.pvrcbn'));
  const { status, stdout } = await attempt([...NPX_CARBON, 'doctor'], { cwd, env: OUTSIDE });
  expect(status).toBe(1);
  expect(stdout).toMatch(/missing Recorder and player\n.*compiler/);
});
