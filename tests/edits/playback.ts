import { join } from 'node:path';
import { bundleParts, openTrace } from '@pvrcbn/format/node';
import { recorderEnvironment, replay } from '@pvrcbn/native-capture/node';
import { applyTransforms, verify } from '@pvrcbn/transforms';
import { expect } from 'vitest';
import { CommandBuffers, isSubmit } from '../../packages/transforms/src/model/vulkan/command-buffers.js';
import { atEnd, driverEnv, inRepository, run, scratch, vulkanCase, vulkanCases } from '../support/index.js';

export const HARMLESS = /none of the frames|OpenCL has no validation/;

const traces = new Map();

async function record(command, driver) {
  const path = join(scratch(), 'trace.pvrcbn');
  const env = await recorderEnvironment({ output: path, env: driverEnv(driver), options: { bundleParts: false } });
  await run(command, { window: true, driver, env });
  await bundleParts(`${path}.parts`, path);
  const trace = await openTrace(path);
  atEnd(() => trace.close());
  return { path, trace, calls: trace.calls(), env: driverEnv(driver) };
}

/** A program's trace, which each test file records once. */
export function recorded(command, driver = '1.3') {
  if (!traces.has(command.join())) traces.set(command.join(), record(command, driver));
  return traces.get(command.join());
}

export const recordedCube = () => recorded(['vkcube', '--c', '2', '--width', '128', '--height', '128']);

export const recordedCase = (name) =>
  recorded(vulkanCase(name, { frames: 2 }), vulkanCases().find((each) => each.name === name).driver);

/** Two rounds of one of the OpenCL programs. */
export const recordedOpenCl = (name) => recorded([inRepository('tests/programs/build/opencl-cases'), name, '2']);

/** Options for an export that replays, under which any warning fails the test. */
export const strictly = (env = driverEnv('1.3')) => ({
  env,
  validate: true,
  onWarning: (text) => expect(text).toMatch(HARMLESS),
});

/** Transforms and replays, and fails unless `verify` and the API's validation are content. */
export async function played({ calls: input, env = driverEnv('1.3') }, ...transforms) {
  const { calls, reports } = applyTransforms(input, transforms);
  const frames = [];
  const { problems } = await replay(calls, {
    ...{ env, offscreen: true, validate: true, waitLimit: 30, screenshots: 'all' },
    onScreenshot: (picture) => {
      frames[picture.frame] = picture;
    },
  });
  expect(problems.filter(({ text }) => !HARMLESS.test(text))).toEqual([]);
  expect((await verify(calls)).problems).toEqual([]);
  return { frames, last: frames.at(-1), calls, reports };
}

export async function listed(calls) {
  const all = [];
  for await (const call of calls) all.push(call);
  return all;
}

/** The addresses at which a frame runs the named Vulkan command. */
export async function addressesOf({ calls }, frame, name) {
  const buffers = new CommandBuffers();
  return (await listed(calls)).flatMap((call) => {
    buffers.observe(call);
    const run = isSubmit(call) && call.frame === frame ? [...buffers.subcommands(call)] : [];
    return run.filter((each) => each.call.name === name).map(({ address }) => address.join('.'));
  });
}

/** Each pixel as six hexadecimal digits, top row first. */
export const colours = ({ pixels }) => Buffer.from(pixels).toString('hex').match(/.{6}/g);

export const colourAt = (picture, x, y) => colours(picture)[y * picture.width + x];

/** The indexes of the pixels that do not have that colour. */
export const otherThan = (picture, colour) => colours(picture).flatMap((each, at) => (each === colour ? [] : at));
