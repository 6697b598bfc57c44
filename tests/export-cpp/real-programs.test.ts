import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportCpp, trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { recordShown } from '../gles/recorded.js';
import { FFMPEG, recordParts } from '../opencl/opencl-cases.js';
import {
  attempt,
  carbon,
  expectSameFrames,
  framesIn,
  glmark,
  readFrame,
  recordWitnessed,
  run,
  scratch,
  VALIDATION,
  validationErrors,
  witness,
} from '../support/index.js';
import { build, play, programIn } from './built.js';

const BOTH = `#include "replay_blur.h"
#include "replay_cube.h"
int main(int, char** arguments) {
  replay_cube::setUp({.frameFolder = arguments[1]});
  replay_blur::setUp({.check = true});
  replay_cube::frames()[0].play();
  for (const auto& frame : replay_blur::frames()) frame.play();
  replay_blur::finish();
  return replay_blur::checks().made != 6 || replay_blur::checks().failed;
}`;

describe('exports of real programs', () => {
  const folder = scratch();
  let cube: { trace: string; shown: string };
  let scene: typeof cube;
  let blur: { path: string; stdout: string };

  beforeAll(async () => {
    const trimmed = async (trace: string, frames: string) =>
      (await trimFile(trace, join(scratch(), 'cut.pvrcbn'), { frames }))[0].path;
    cube = await recordWitnessed(['vkcube', '--c', '16', '--width', '96', '--height', '64']);
    await carbon(['export', 'cpp', await trimmed(cube.trace, '5-6'), '-o', join(folder, 'cube'), '--label', 'cube']);
    scene = await recordShown(glmark(['desktop'], 4, '96x64'));
    await exportCpp(await trimmed(scene.trace, '2-3'), join(folder, 'scene'), { label: 'scene', fileSize: 24_000 });
    blur = await recordParts(FFMPEG);
    await exportCpp(blur.path, join(folder, 'blur'), { label: 'blur' });
    writeFileSync(join(folder, 'both.cpp'), BOTH);
    await build(
      folder,
      ['cube', 'scene', 'blur'],
      'add_executable(both both.cpp)\ntarget_link_libraries(both replay_cube replay_blur)\n',
    );
  });

  it('draws a trimmed vkcube, with no validation error', async () => {
    const played = await play(folder, 'cube', { env: VALIDATION });
    expectSameFrames(cube.shown, played.frames, [5, 6]);
    expect(validationErrors(played)).toEqual([]);
  });

  it('shows its frames in a window, unless it is told not to', async () => {
    const { shown } = await witness([programIn(folder, 'cube')]);
    expect(framesIn(shown).map((frame) => readFrame(shown, frame))).toEqual(
      [5, 6].map((frame) => readFrame(cube.shown, frame)),
    );
    expect(framesIn((await witness([programIn(folder, 'cube'), '--headless'])).shown)).toEqual([]);
  });

  it('draws a glmark2 scene with render targets, from files of bounded size', async () => {
    expectSameFrames(scene.shown, (await play(folder, 'scene')).frames, [2, 3]);
    const sources = readdirSync(join(folder, 'scene')).filter((name) => /^scene_\d+\.cpp$/.test(name));
    expect(sources.length).toBeGreaterThan(1);
    for (const name of sources) expect(statSync(join(folder, 'scene', name)).size).toBeLessThan(24_000);
  });

  it('reads back the frames that ffmpeg wrote', async () => {
    const reads = scratch();
    expect((await run([programIn(folder, 'blur'), '--check', '--save-reads', reads])).stdout).toBe(
      '6 of 6 read-backs match\n',
    );
    const sums = readdirSync(reads)
      .sort()
      .map((name) =>
        createHash('md5')
          .update(readFileSync(join(reads, name)))
          .digest('hex'),
      );
    expect(sums).toEqual(blur.stdout.match(/\b[0-9a-f]{32}$/gm));
  });

  it('links two exports into one program', async () => {
    const frames = scratch();
    await run([join(folder, 'build', 'both'), frames]);
    expectSameFrames(cube.shown, frames, [5]);
  });

  it('says when its data is missing or foreign, and finds it where it is told', async () => {
    const moved = join(scratch(), 'moved.gz');
    renameSync(join(folder, 'blur', 'blur.data.gz'), moved);
    expect(await attempt([programIn(folder, 'blur')])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cannot open .*blur.data.gz/),
    });
    expect((await attempt([programIn(folder, 'cube'), '--data', moved])).stderr).toMatch(/belongs to another trace/);
    await run([programIn(folder, 'blur'), '--data', moved]);
  });
});
