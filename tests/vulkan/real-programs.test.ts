import { describe, expect, it } from 'vitest';
import { GLMARK_SCENES, glmark, run, ZINK } from '../support/index.js';
import { expectFaithful, recording } from './round-trip.js';

describe.concurrent('glmark2 on Zink replays with its pixels', () => {
  it.each(['1.3', '1.4'])('in every scene, on %s', async (driver) => {
    const recorded = await recording(glmark(GLMARK_SCENES, 2, '96x64'), {
      driver,
      env: ZINK,
      options: { api: 'vulkan' },
    });
    expect((await expectFaithful(recorded)).frames).toBe(2 * GLMARK_SCENES.length);
  });
});

it("leaves ffmpeg's output as it is, and checks what it read back", async () => {
  const ffmpeg = [
    ...'ffmpeg -v error -init_hw_device vulkan=vk -filter_hw_device vk -f lavfi -i testsrc=size=128x96:rate=5 -frames:v 4'.split(
      ' ',
    ),
    ...'-vf format=rgba,hwupload,gblur_vulkan,hwdownload,format=rgba -f framemd5 -'.split(' '),
  ];
  const [alone, recorded] = await Promise.all([run(ffmpeg), recording(ffmpeg, { window: false })]);
  expect(recorded.stdout).toBe(alone.stdout);
  expect(alone.stdout.match(/^0,/gm)).toHaveLength(4);
  expect((await expectFaithful(recorded)).checks).toBeGreaterThanOrEqual(4);
});
