// Programs whose cuts were once wrong. Each goes through a replay, a trim, a bake and a live range.
import { expect, it } from 'vitest';
import { checkBatch } from '../generated/check-batch.js';
import { BYTES, idleBuffer, lookAtBuffer } from '../generated/gles/buffer-steps.js';
import { formatNamed } from '../generated/gles/formats.js';
import { paintBound, paintWhole } from '../generated/gles/framebuffer-steps.js';
import { generator, launch, type Step } from '../generated/gles/generator.js';
import { createImage, IMAGE_STEPS, newImage } from '../generated/gles/image-steps.js';
import { type Program, SIDE } from '../generated/gles/program.js';
import { noise } from '../generated/gles/script.js';
import { storeTexels } from '../generated/gles/shaders.js';

const RGBA8 = formatNamed('RGBA8');

function paintDepthOfSurface(p: Program): void {
  const surface = p.user.framebuffers.find(({ name }) => !name);
  p.user.wanted.set('DEPTH_TEST', ['glEnable', 'DEPTH_TEST']);
  p.applyState(true);
  p.bindFramebuffer('FRAMEBUFFER', 0);
  paintBound(p, surface, false);
}

function paintDepthOfCubes(p: Program): void {
  for (const name of ['DEPTH_STENCIL', 'DEPTH_COMPONENT24']) {
    const image = createImage(p, formatNamed(name), 'TEXTURE_CUBE_MAP');
    for (const layer of [0, 1, 2]) paintWhole(p, { image, level: 0, layer });
  }
}

/** The buffer stays bound in the second context. */
function writeToDeletedBuffer(p: Program): void {
  const buffer = { name: p.script.generate('Buffers'), deleted: true };
  p.enter(1);
  p.call('glBindBuffer', 'DRAW_INDIRECT_BUFFER', buffer.name);
  p.call('glBufferData', 'DRAW_INDIRECT_BUFFER', BYTES, noise(1, BYTES), 'STATIC_DRAW');
  lookAtBuffer(p, buffer);
  p.enter(0);
  p.delete('Buffers', buffer.name);
  p.enter(1);
  p.call('glBufferSubData', 'DRAW_INDIRECT_BUFFER', 8, 100, noise(2, 100));
}

function packPastTheEdge(p: Program): void {
  p.packTo(idleBuffer(p).name);
  p.bindFramebuffer('READ_FRAMEBUFFER', 0);
  p.call('glReadPixels', 4, 4, SIDE, SIDE, 'RGBA', 'UNSIGNED_BYTE', 0);
}

function redefineSourceOfEglImage(p: Program): void {
  const { images } = p.group;
  images.push(newImage(p, 'TEXTURE_2D', RGBA8, [SIDE, SIDE], 'chain'));
  IMAGE_STEPS.shareByEgl(p);
  p.enter(0);
  p.bindTexture('TEXTURE_2D', images[0].name);
  p.call('glTexImage2D', 'TEXTURE_2D', 0, 'RGBA8', SIDE, SIDE, 0, 'RGBA', 'UNSIGNED_BYTE', noise(5, 256));
  // Only the sibling is read afterwards.
  images.pop();
}

function storeToImageBoundForReading(p: Program): void {
  const texture = newImage(p, 'TEXTURE_2D', RGBA8, [4, 4]);
  p.group.images.push(texture);
  p.useShaders(storeTexels('RGBA8', ''), false);
  p.script.set('image', 'glBindImageTexture', 0, texture.name, 0, 0, 0, 'READ_ONLY', 'RGBA8');
  p.call('glDispatchCompute', 1, 1, 1);
  p.call('glMemoryBarrier', 'ALL_BARRIER_BITS');
}

it('cuts depth that a blit would round, and what drivers forgive', { timeout: 600_000 }, async () => {
  const programs = [
    paintDepthOfSurface,
    paintDepthOfCubes,
    writeToDeletedBuffer,
    packPastTheEdge,
    redefineSourceOfEglImage,
    storeToImageBoundForReading,
  ].map((action): Step[] => [[0, 0, action, 1]]);
  const twoFrames = { ...generator, launch: (given, folder) => launch(given, folder, 1, 2) };
  expect((await checkBatch(twoFrames, programs)).failure).toBeUndefined();
});
