import { join } from 'node:path';
import { record } from '@pvrcbn/native-capture/node';
import { exportCpp, trimFile } from '@pvrcbn/transforms/node';
import { expect, it } from 'vitest';
import { build, play } from '../export-cpp/built.js';
import { formatNamed } from '../generated/gles/formats.js';
import { paintWhole } from '../generated/gles/framebuffer-steps.js';
import { launch } from '../generated/gles/generator.js';
import { createImage } from '../generated/gles/image-steps.js';
import type { Program } from '../generated/gles/program.js';
import { scratch } from '../support/index.js';

it.runIf(process.env.THOROUGH)("exports a bake's staging context as C++", { timeout: 600_000 }, async () => {
  const paint = (p: Program) => {
    for (const name of ['RGBA16F', 'DEPTH24_STENCIL8'])
      paintWhole(p, { image: createImage(p, formatNamed(name), 'RENDERBUFFER_MULTISAMPLE'), level: 0, layer: 0 });
  };
  const folder = scratch();
  const { command } = launch([[[0, 0, paint, 1]]], folder, 1, 2);
  const { traces } = await record(command, {
    output: join(folder, 'whole.pvrcbn'),
    signal: AbortSignal.timeout(200_000),
  });
  const [{ path }] = await trimFile(traces[0].path, join(scratch(), 'baked.pvrcbn'), { frames: '1', bake: true });
  const exported = scratch();
  await exportCpp(path, join(exported, 'trace'));
  await build(exported, ['trace']);
  expect((await play(exported, 'trace')).stdout).toMatch(/([1-9]\d*) of \1 read-backs match/);
});
