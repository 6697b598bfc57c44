import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace, writeTrace } from '@pvrcbn/format/node';
import { beforeAll, expect, test } from 'vitest';
import {
  attemptCarbon,
  CARBON,
  carbon,
  driverEnv,
  expectSameFrames,
  pixelAt,
  readFrame,
  scratch,
  start,
  vulkanCase,
  witness,
} from '../support/index.js';
import { cube, OTHER_DEVICE, recorded, replayed, WITH_OTHER_DEVICE } from './recordings.js';

let [trace, shown] = ['', ''];
beforeAll(async () => {
  ({ trace, shown } = await recorded(cube(6), { options: { frameGrab: { enable: true, downscale: 3 } } }));
});

/** A copy of a trace in which `edit` has changed each call. */
async function edited(path, edit) {
  const [source, calls, output] = [await openTrace(path), [], join(scratch(), 'edited.pvrcbn')];
  for await (const call of source.calls()) calls.push(edit(call));
  await writeTrace(output, calls);
  await source.close();
  return output;
}

test('it saves the chosen frames, checks the grabs, ends at the last frame and reports as JSON', async () => {
  const cwd = scratch();
  const flags = '--screenshots 1-2,5 --last-frame 3 --check --validate --preload --json'.split(' ');
  const { stdout, stderr } = await carbon(['replay', trace, ...flags], { cwd });
  expectSameFrames(shown, cwd, [1, 2]);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ ok: true, frames: 4, checks: 4, problems: [], frameTimeSummary: { frames: 4 } });
  expect(result.frameTimes.map(({ frame, milliseconds }) => milliseconds > 0 && frame)).toEqual([0, 1, 2, 3]);
  expect(stderr).toMatch(/^Replayed 4 frames .* 4 checks passed/);
});

test('each pass of a loop has the same pixels', async () => {
  const folder = scratch();
  const flags = '--loop 3 --loop-start 2 --loop-end 3 --validate --frame-times --screenshots 3-4'.split(' ');
  const { stdout } = await carbon(['replay', trace, ...flags, '--screenshot-dir', folder]);
  expect(stdout).toMatch(/^10 frames in .*\nmean .* median .* ms\n$/);
  expect(readdirSync(folder).sort()).toEqual([
    'frame-3-pass-2.png',
    'frame-3-pass-3.png',
    'frame-3.png',
    'frame-4.png',
  ]);
  expectSameFrames(shown, folder, [3, 4]);
  expect(readFileSync(join(folder, 'frame-3-pass-3.png'))).toEqual(readFileSync(join(folder, 'frame-3.png')));
});

test('a grab that differs fails a check, and the verbosity says how much is printed', async () => {
  const tinted = await edited(trace, (call) =>
    call.name === 'carbonFrameGrab' && call.frame > 3 ? call.with({ pixels: new Uint8Array(53 * 40 * 3) }) : call,
  );
  const { status, stderr } = await attemptCarbon([
    'replay',
    tinted,
    '--check',
    '--exit-on-error',
    '--verbosity',
    'errors',
  ]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^carbon: call \d+ \(vkQueuePresentKHR\) in frame 4: the picture differs from its grab in/);
  expect(stderr).not.toMatch(/frame 5|The replay failed/);
  expect(await attemptCarbon(['replay', tinted, '--check', '--verbosity', 'quiet'])).toEqual({
    status: 1,
    stdout: '',
    stderr: '',
  });
});

test('a read-back that differs fails a check', async () => {
  const original = (await recorded(vulkanCase('memory-read-back', { frames: 2 }))).trace;
  const altered = await edited(original, (call) =>
    call.name === 'carbonReadMemory' && call.frame ? call.with({ hash: 1 }) : call,
  );
  expect(await replayed(original, { check: true })).toMatchObject({ ok: true, problems: [] });
  expect((await replayed(altered)).ok).toBe(true);
  expect((await replayed(altered, { check: true })).problems[0]).toMatchObject({ kind: 'check', call: { frame: 1 } });
});

test('it takes a device, a layer and a screenshot format', async () => {
  const [folder, manifests] = [scratch(), ['1.3', 'swiftshader'].map((each) => driverEnv(each).VK_ICD_FILENAMES)];
  const env = { VK_ICD_FILENAMES: manifests.join(':'), ...WITH_OTHER_DEVICE };
  expect((await replayed(trace, { env, lastFrame: 0 })).devices[0]).toMatch('llvmpipe');
  const flags = ['--last-frame', '0', '--device', 'swift', '--screenshot-dir', folder, '--screenshot-format', 'srgb'];
  expect((await carbon(['replay', trace, ...flags], { env })).stderr).toMatch('on SwiftShader');
  expect([shown, folder].map((each) => pixelAt(readFrame(each, 0), 0, 0)[0])).toEqual([51, 124]);
  const layered = await carbon(['replay', trace, '--layer', OTHER_DEVICE, '--verbosity', 'full'], {
    env: WITH_OTHER_DEVICE,
  });
  expect(layered.stderr).toMatch(/note: .* replayed on Other device/);
});

test('under X it shows the recorded pixels, in a window that follows their size', async () => {
  const resizing = await recorded(vulkanCase('swapchain-recreated'));
  expectSameFrames(resizing.shown, (await witness([CARBON, 'replay', resizing.trace, '--validate'])).shown);
});

test('under Wayland it presents each frame to the compositor', async () => {
  const env = { XDG_RUNTIME_DIR: scratch(), WAYLAND_DISPLAY: 'carbon' };
  const flags = '--backend=headless-backend.so --socket=carbon --no-config'.split(' ');
  const weston = await start(['weston', ...flags], { env: { ...env, WAYLAND_DISPLAY: undefined } });
  await weston.printed(/Loading module .*desktop-shell/);
  const { stderr } = await carbon(['replay', trace, '--display-server', 'wayland', '--wait-limit', '20'], {
    env: { ...env, WAYLAND_DEBUG: 'client' },
  });
  expect(stderr).toMatch(/create_buffer\(.*, 160, 120, /);
  expect(stderr.match(/wl_surface[@#]\d+\.attach/g)).toHaveLength(6);
  weston.child.kill();
  await weston.done;
  const { problems } = await replayed(trace, { offscreen: false, displayServer: 'wayland', env });
  expect(problems).toMatchObject([
    { kind: 'fatal', text: expect.stringContaining('cannot connect to the compositor') },
  ]);
});

test('bad usage is exit 2', async () => {
  expect(await attemptCarbon(['replay', trace, '--loop-start', '1'])).toMatchObject({ status: 2 });
  for (const options of [{ waitLimit: 0 }, { lastFrame: -1 }, { screenshotFormat: 'CMYK' }, { displayServer: 'xcb' }]) {
    await expect(replayed(trace, options)).rejects.toMatchObject({ name: 'UsageError' });
  }
});

test('it tells when each call began and how long it took', async () => {
  const times = [];
  const { calls } = await replayed(trace, { onCallTimes: (batch) => times.push(...batch) });
  expect(times).toHaveLength(2 * calls);
  for (let at = 2; at < times.length; at += 2) expect(times[at]).toBeGreaterThanOrEqual(times[at - 2] + times[at - 1]);
});
