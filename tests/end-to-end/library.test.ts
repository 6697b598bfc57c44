import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { carbon, inRepository, pixelAt, readFrame, run, scratch } from '../support/index.js';

it("runs the library page's script", async () => {
  const cwd = scratch();
  symlinkSync(inRepository('node_modules'), join(cwd, 'node_modules'));
  await carbon(['record', '-o', 'cube.pvrcbn', '--', 'vkcube', '--c', '22'], { cwd, window: true });
  const [, script] = /```js\n(.*?)```/s.exec(readFileSync(inRepository('docs/library.md'), 'utf8'));
  await run(['node', '--input-type=module', '--eval', script], { cwd });
  expect(pixelAt(readFrame(join(cwd, 'red'), 20), 0, 0)).toEqual([255, 0, 0]);
});
