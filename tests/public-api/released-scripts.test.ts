// Each script in `released` was written against the release, and the `.txt` beside it is what it printed there.
// If a change breaks this test, fix the change. Edit an expected line only to correct a result that was wrong.
import { copyFileSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CARBON, inRepository, run, scratch } from '../support/index.js';

it.concurrent.each([
  ['library.mjs', 'node'],
  ['commands.sh', 'bash'],
])('%s prints what it printed with the release', async (script, interpreter) => {
  const [cwd, source] = [scratch(), inRepository(`tests/public-api/released/${script}`)];
  symlinkSync(inRepository('node_modules'), join(cwd, 'node_modules'));
  copyFileSync(source, join(cwd, script));
  const trace = inRepository('tests/format-1/draw-over.pvrcbn');
  const { stdout } = await run([interpreter, script, trace], { cwd, env: { CARBON } });
  expect(stdout).toBe(readFileSync(source.replace(/\w+$/, 'txt'), 'utf8'));
});
