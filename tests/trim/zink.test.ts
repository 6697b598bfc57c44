import { statSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { replay } from '@pvrcbn/native-capture/node';
import { trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, expect, it } from 'vitest';
import { driverEnv, GLMARK_SCENES, glmark, scratch, ZINK } from '../support/index.js';
import { expectReplays, type Recorded, recorded } from './cuts.js';

const FRAMES = 3;
const command = glmark(GLMARK_SCENES, FRAMES, '96x64');
/** The last frame of each scene. */
const frames = `${FRAMES - 1},${2 * FRAMES - 1}...`;
const idOf = (text) => /VUID-[\w-]+|UNASSIGNED-[\w-]+/.exec(text)?.[0] ?? text;

/** Debian 12's own validation layer crashes on Zink's pipelines, so replays use the newer one. */
async function recordedOnZink(frames = '') {
  const made = await recorded(command, '1.3', { env: ZINK, frames });
  return { ...made, env: { ...driverEnv('1.4'), ...made.env } };
}

let whole: Recorded;
let allowed: RegExp;

beforeAll(async () => {
  whole = await recordedOnZink();
  // Zink breaks a few rules itself.
  const { problems } = await replay(whole.trace, { offscreen: true, validate: true, env: whole.env });
  expect(problems.filter(({ kind }) => kind === 'fatal')).toEqual([]);
  allowed = new RegExp(['^$', ...new Set(problems.map(({ text }) => idOf(text)))].join('|'));
});

it.for([false, true])('cuts a frame out of each scene (baked: %s)', async (bake) => {
  const files = await trimFile(whole.trace, join(scratch(), 'cut.pvrcbn'), {
    frames,
    bake,
    player: { env: whole.env },
  });
  expect(files).toHaveLength(16);
  for (const { path, frames } of files) {
    expect(statSync(path).size).toBeLessThan(statSync(whole.trace).size);
    await expectReplays(whole, path, [frames.first], { allowed });
  }

  const last = await openTrace(files[15].path);
  const earlier = [];
  for await (const { name, frame } of last.calls()) {
    if (/Shader|Pipelines|^vkCmd(Draw|Copy)|^vkCreateBuffer/.test(name) && frame < 15 * FRAMES) earlier.push(name);
  }
  await last.close();
  expect(earlier).toEqual([]);
});

it('cuts a frame out of each scene while the program runs', async () => {
  const live = await recordedOnZink(frames);
  expect(live.traces).toHaveLength(16);
  for (const { path, info } of live.traces) await expectReplays(live, path, [info.frames.first], { allowed });
});
