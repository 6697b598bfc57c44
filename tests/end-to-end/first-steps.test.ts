// What the README shows a new user.
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import {
  carbon,
  expectSameFrames,
  frameRange,
  framesIn,
  inRepository,
  NO_DRIVER,
  recordWitnessed,
  run,
  scratch,
  screenshots,
} from '../support/index.js';

let cube: { trace: string; shown: string };

beforeAll(async () => {
  cube = await recordWitnessed(['vkcube', '--c', '36']);
});

it('runs the demo', async () => {
  const folder = scratch();
  const { stdout } = await run([inRepository('node_modules/.bin/tsx'), inRepository('scripts/demo.ts'), folder]);
  expect(stdout).toContain('The pixels match');
  expect(framesIn(join(folder, 'trimmed'))).toEqual(frameRange(150, 159));
});

it("runs the README's script", async () => {
  const cwd = scratch();
  symlinkSync(cube.trace, join(cwd, 'cube.pvrcbn'));
  symlinkSync(inRepository('node_modules'), join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'script.mjs'), /```js\n(.*?)```/s.exec(readFileSync(inRepository('README.md'), 'utf8'))[1]);
  const { stdout } = await run(['node', 'script.mjs'], { cwd, env: NO_DRIVER });
  expect(stdout).toMatch(/0 => \d/);
  expectSameFrames(cube.shown, await screenshots(join(cwd, 'cut.pvrcbn')), frameRange(10, 19));
});

it('trims one file a segment, with no driver and no display', async () => {
  const cwd = scratch();
  await carbon(['trim', cube.trace, '--frames', '10-14,20...', '-o', 'cut.pvrcbn'], { cwd, env: NO_DRIVER });
  expect(readdirSync(cwd).sort()).toEqual(['10-14', '20-24', '30-34'].map((range) => `cut_frames_${range}.pvrcbn`));
  const replayed = await screenshots(join(cwd, 'cut_frames_20-24.pvrcbn'), { flags: ['--validate'] });
  expectSameFrames(cube.shown, replayed, frameRange(20, 24));
});

it('writes a plain zip, whose calls survive extracting and bundling again', async () => {
  const cwd = scratch();
  await run(['unzip', '-t', cube.trace]);
  await carbon(['bundle', '--extract', cube.trace, '-o', 'cube.pvrcbn.parts'], { cwd });
  await carbon(['bundle', 'cube.pvrcbn.parts', '-o', 'again.pvrcbn'], { cwd });
  const before = (await carbon(['dump', '--json', cube.trace])).stdout;
  expect(before).toContain('vkQueuePresentKHR');
  expect((await carbon(['dump', '--json', 'again.pvrcbn'], { cwd })).stdout).toBe(before);
});
