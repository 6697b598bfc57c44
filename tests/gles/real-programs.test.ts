import { statSync } from 'node:fs';
import { join } from 'node:path';
import { trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { CARBON, expectSameFrames, frameRange, GLMARK_SCENES, glmark, scratch, witness } from '../support/index.js';
import { expectReplays } from '../trim/cuts.js';
import { callsIn, recordShown } from './recorded.js';

describe('glmark2-es2', () => {
  const command = glmark(GLMARK_SCENES, 2, '64x48');
  const secondFrames = GLMARK_SCENES.map((_, scene) => 2 * scene + 1);
  let whole: Awaited<ReturnType<typeof recordShown>>;
  beforeAll(async () => {
    whole = await recordShown(command);
  });

  async function expectEachReplays(from, files, count = 16) {
    expect(files).toHaveLength(count);
    for (const { path, info } of files) await expectReplays(from, path, [info.frames.first]);
  }

  it('replays all its scenes with the pixels that it showed', () =>
    expectReplays(whole, whole.trace, frameRange(0, 31)));

  it('trims a frame of each scene, which holds nothing of the earlier ones', async () => {
    const files = await trimFile(whole.trace, join(scratch(), 'cut.pvrcbn'), { frames: secondFrames.join() });
    await expectEachReplays(whole, files);
    for (const { path, info } of files) {
      const earlier = (await callsIn(path)).filter(
        ({ frame, name }) => frame < info.frames.first - 1 && !name.startsWith('egl'),
      );
      expect(earlier.map(({ name }) => name)).toEqual([]);
    }
    expect(statSync(files[15].path).size).toBeLessThan(statSync(whole.trace).size / 50);
  });

  it.runIf(process.env.THOROUGH)('bakes a frame of each scene', async () => {
    await expectEachReplays(
      whole,
      await trimFile(whole.trace, join(scratch(), 'cut.pvrcbn'), { frames: secondFrames.join(), bake: true }),
    );
  });

  it('cuts a frame of each scene while it runs', async () => {
    const scenes = process.env.THOROUGH ? GLMARK_SCENES : ['desktop', 'shadow', 'buffer'];
    const live = await recordShown(glmark(scenes, 2, '64x48'), { options: { frames: '1,3...' } });
    await expectEachReplays(live, live.traces, scenes.length);
  });

  it('replays on a driver that has only OpenGL ES 2', async () => {
    const env = { MESA_GLES_VERSION_OVERRIDE: '2.0' };
    const old = await recordShown(glmark(['ideas', 'buffer:update-method=map', 'build:use-vbo=false'], 2, '64x48'), {
      env,
    });
    await expectReplays({ ...old, env }, old.trace, frameRange(0, 5));
  });
});

it('shows the frames of es2gears again in a window', async () => {
  const gears = await recordShown(['es2gears_x11'], { options: { exitAfterFrame: 3 } });
  const { shown } = await witness([CARBON, 'replay', gears.trace]);
  expectSameFrames(gears.shown, shown);
});
