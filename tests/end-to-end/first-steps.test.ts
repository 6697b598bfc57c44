// What the README shows a new user.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import {
  carbon,
  expectSameFrames,
  frameRange,
  framesIn,
  inRepository,
  NO_DRIVER,
  type RunOptions,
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

/** Runs the first script in a page, in a folder from which it can import the packages. */
function runExample(page: string, options: RunOptions) {
  const modules = join(options.cwd, 'node_modules');
  if (!existsSync(modules)) symlinkSync(inRepository('node_modules'), modules);
  const [, script] = /```js\n(.*?)```/s.exec(readFileSync(inRepository(page), 'utf8'));
  return run(['node', '--input-type=module', '--eval', script], options);
}

it("runs the README's script", async () => {
  const cwd = scratch();
  symlinkSync(cube.trace, join(cwd, 'cube.pvrcbn'));
  expect((await runExample('README.md', { cwd, env: NO_DRIVER })).stdout).toMatch(/0 => \d/);
  expectSameFrames(cube.shown, await screenshots(join(cwd, 'cut.pvrcbn')), frameRange(10, 19));
});

it("runs the scripts in the packages' READMEs", async () => {
  const cwd = scratch();
  expect((await runExample('packages/native-capture/README.md', { cwd, window: true })).stdout).toContain('true 10');
  expectSameFrames(cube.shown, join(cwd, 'shots'), frameRange(0, 9));
  expect((await runExample('packages/transforms/README.md', { cwd })).stdout).toContain('first: 3, last: 4');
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
