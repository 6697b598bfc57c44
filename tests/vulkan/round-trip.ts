import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { recorderEnvironment, replay } from '@pvrcbn/native-capture/node';
import { trimFile } from '@pvrcbn/transforms/node';
import { expect } from 'vitest';
import { attempt, driverEnv, expectSameFrames, framesIn, inRepository, scratch, witnessEnv } from '../support/index.js';
import { expectReplays } from '../trim/cuts.js';

/** The command that runs a program of tests/programs/vulkan-recorder. */
export const probe = (name: string, ...args: string[]) => [
  inRepository('tests/programs/build/vulkan-probes'),
  name,
  ...args,
];

/** The variables that put one of the tests' layers below the recorder. */
export const layerBelow = (folder: string, name: string) => ({
  VK_ADD_LAYER_PATH: inRepository(`tests/programs/${folder}`),
  VK_INSTANCE_LAYERS: name,
});
export const CAPABLE = layerBelow('vulkan-recorder', 'VK_LAYER_TEST_capable_device');

/** Runs a program under the layer and the witness, whatever its status. `trace` is the folder of parts. */
export async function attemptRecording(
  command: string[],
  { options = {}, driver = '1.3', env = {}, window = true } = {},
) {
  const folder = scratch();
  const shown = join(folder, 'shown');
  const filename = join(folder, 'trace.pvrcbn');
  const given = { ...driverEnv(driver), ...witnessEnv(shown), ...env };
  const recorder = recorderEnvironment({ options: { ...options, filename, bundleParts: false }, env: given });
  // A recorder that was built with a sanitizer needs its runtime loaded first.
  const LD_PRELOAD = [process.env.SANITIZER_RUNTIME, recorder.LD_PRELOAD ?? given.LD_PRELOAD].filter(Boolean).join(':');
  const result = await attempt(command, { driver, window, cwd: folder, env: { ...given, ...recorder, LD_PRELOAD } });
  return { ...result, trace: `${filename}.parts`, shown, driver };
}

/** The same for a program that must succeed, and must draw no warning from the recorder. */
export async function recording(command: string[], options = {}) {
  const result = await attemptRecording(command, options);
  expect({ status: result.status, said: result.status ? result.stderr : result.stderr.match(/^carbon.*/gm) }).toEqual({
    status: 0,
    said: null,
  });
  return result;
}

/** Replays a recording, and holds it against its read-backs, the frames that were shown and the validation layer. */
export async function expectFaithful({ trace, shown, driver }, { validate = false } = {}) {
  // A program that presents from another thread may exit before its last frame is on the screen.
  const count = framesIn(shown).length;
  const screenshots = count ? `0-${count - 1}` : undefined;
  const screenshotDir = count ? join(scratch(), 'replayed') : undefined;
  const result = await replay(trace, {
    offscreen: true,
    screenshots,
    screenshotDir,
    check: true,
    validate,
    waitLimit: 30,
    env: driverEnv(driver),
  });
  expect(result.problems.filter(({ kind }) => kind !== 'warning')).toEqual([]);
  if (screenshotDir) expectSameFrames(shown, screenshotDir);
  else expect(result.checks).toBeGreaterThan(0);
  return result;
}

/** Holds a plain and a baked trim of two frames against what was shown. */
export async function expectCutsFaithful({ trace, shown, driver }, first: number, { validate = true } = {}) {
  const env = { ...process.env, ...driverEnv(driver) };
  for (const bake of [false, true]) {
    const options = { frames: `${first}-${first + 1}`, bake, ...(bake && { player: { env } }) };
    const [{ path }] = await trimFile(trace, join(scratch(), 'cut.pvrcbn'), options);
    await expectReplays({ trace, shown, env }, path, [first, first + 1], { validate });
  }
}

export async function callsOf({ trace: path }, ...names: string[]) {
  const trace = await openTrace(path);
  const calls = [];
  for await (const call of trace.calls()) {
    if (names.length === 0 || names.includes(call.name))
      calls.push({ name: call.name, frame: call.frame, endsFrame: call.endsFrame, args: call.args });
  }
  await trace.close();
  return calls;
}
