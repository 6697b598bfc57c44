import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { expectSameFrames, inRepository, run, scratch, witness } from '../support/index.js';

/** Keeps the checkout out of sight: `npm test` puts its tools on the PATH, and its settings in variables. */
export const OUTSIDE = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(npm_(?!config_)|npm_config_local_prefix|CARBON|NODE_PATH)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.startsWith(inRepository('')))
    .join(':'),
};

export const NPX_CARBON = ['npx', '--no', '--', 'carbon'];

/** Installs into an empty folder, and returns it. */
export async function install(sources: string[], env = {}): Promise<string> {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await run(['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--install-links=false', ...sources], {
    cwd,
    env: { ...OUTSIDE, ...env },
    seconds: 900,
  });
  return cwd;
}

export async function expectWorkingCommands(cwd: string): Promise<void> {
  const options = { cwd, env: OUTSIDE };
  const { shown } = await witness([...NPX_CARBON, 'record', '-o', 'cube.pvrcbn', '--', 'vkcube', '--c', '16'], options);
  await run([...NPX_CARBON, 'trim', 'cube.pvrcbn', '--frames', '3-4', '-o', 'cut.pvrcbn'], options);
  await run(
    [...NPX_CARBON, 'replay', 'cut.pvrcbn', '--offscreen', '--screenshots', 'all', '--screenshot-dir', 'shots'],
    options,
  );
  expectSameFrames(shown, join(cwd, 'shots'), [3, 4]);
}

/** Reads and trims a trace of at least five frames, once by `import` and once by `require`. */
export async function expectWorkingLibraries(cwd: string, trace: string): Promise<void> {
  for (const [load, extension] of [
    ['await import', 'mjs'],
    ['require', 'cjs'],
  ]) {
    const script = `(async () => {
      const { parseFrameSpec } = ${load}('@pvrcbn/framespec');
      const { openTrace, writeTrace } = ${load}('@pvrcbn/format/node');
      const { applyTransforms, trim } = ${load}('@pvrcbn/transforms');
      const { record } = ${load}('@pvrcbn/native-capture/node');
      const trace = await openTrace(process.argv[2]);
      const { calls } = applyTransforms(trace.calls(), [trim({ frames: '3-4' })]);
      const { frames } = await writeTrace('by-script.pvrcbn', calls);
      console.log(JSON.stringify([frames, parseFrameSpec('0,2...').has(8), typeof record]));
    })();`;
    writeFileSync(join(cwd, `script.${extension}`), script);
    const { stdout } = await run(['node', `script.${extension}`, trace], { cwd, env: OUTSIDE });
    expect(JSON.parse(stdout)).toEqual([{ first: 3, last: 4, count: 2 }, true, 'function']);
  }
}
