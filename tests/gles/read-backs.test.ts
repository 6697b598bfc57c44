// Contents that a plain copy cannot read back. Each depends on a history that is too long for a live range to keep.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { checkBatch } from '../generated/check-batch.js';
import { idleBuffer, stir } from '../generated/gles/buffer-steps.js';
import { FORMATS, type Format, formatNamed, has } from '../generated/gles/formats.js';
import {
  digestBound,
  drawTarget,
  paintBound,
  paintWhole,
  someFramebuffer,
} from '../generated/gles/framebuffer-steps.js';
import { generator, launch, type Step } from '../generated/gles/generator.js';
import { createImage, deleteImage, targetsFor, uploadFromBuffer } from '../generated/gles/image-steps.js';
import type { Program } from '../generated/gles/program.js';
import { beginQuery, capture, endQueries, QUERY_TARGETS } from '../generated/gles/query-steps.js';

const FRAMES = 13;
const LAST = FRAMES - 2;

beforeEach(() => void vi.stubEnv('CARBON_LIVE_HISTORY', '0'));
afterEach(() => void vi.unstubAllEnvs());

function feedBack(p: Program): void {
  p.bindTexture('TEXTURE_2D', p.group.constant);
  digestBound(p, 'TEXTURE_2D', 'u', [8, 8, 1, 0], true);
}

/** Takes the actions in the last frame before the cut. */
const afterHistory = (...actions: Step[2][]): Step[] => [
  ...Array.from({ length: LAST }, (_, frame): Step => [frame, 0, feedBack, frame]),
  ...actions.map((action, at): Step => [LAST, 0, action, 2 * at]),
];

/** The last frame reads back all that the programs have. A live range that had to name anything as inexact fails. */
async function failureOf(programs: Step[][]) {
  const cutLate = { ...generator, launch: (given, folder) => launch(given, folder, FRAMES - 1, FRAMES) };
  const stages = process.env.THOROUGH ? (['live', 'baked'] as const) : (['live'] as const);
  return (await checkBatch(cutLate, programs, { stages })).failure;
}

const expectExact = async (programs: Step[][]) => expect(await failureOf(programs)).toBeUndefined();

const writtenByDevice = (format: Format, kind: string) => (p: Program) => {
  const image = createImage(p, format, kind);
  const buffer = idleBuffer(p);
  for (let offset = 0; offset < 512; offset += 64) stir(p, buffer, offset, true);
  for (const [level, [, , layers]] of image.levels.entries()) {
    if (has(format, 'r')) paintWhole(p, { image, level, layer: layers - 1 });
    else uploadFromBuffer(p, image, buffer.name, level);
  }
};

const EACH_WAY = [
  ['COMPRESSED_RGBA_S3TC_DXT5_EXT', 'TEXTURE_2D'],
  ['COMPRESSED_RGB8_ETC2', 'TEXTURE_CUBE_MAP'],
  ['COMPRESSED_RGBA_ASTC_8x5', 'TEXTURE_2D_ARRAY'],
  ['RGB9_E5', 'TEXTURE_3D'],
  ['RGB8_SNORM', 'TEXTURE_CUBE_MAP_ARRAY'],
  ['RGB32I', 'TEXTURE_2D'],
  ['SRGB8', 'TEXTURE_2D'],
  ['LUMINANCE_ALPHA', 'TEXTURE_CUBE_MAP'],
  ['DEPTH_COMPONENT', 'TEXTURE_2D'],
  ['STENCIL_INDEX8', 'RENDERBUFFER'],
  ['RGBA16F', 'RENDERBUFFER'],
  ['RGBA8', 'RENDERBUFFER_MULTISAMPLE'],
  ['SRGB8_ALPHA8', 'TEXTURE_2D_MULTISAMPLE_ARRAY'],
  ['DEPTH24_STENCIL8', 'RENDERBUFFER_MULTISAMPLE'],
  ['DEPTH32F_STENCIL8', 'TEXTURE_2D_MULTISAMPLE'],
];

it('restores compressed, multisampled and unrenderable images', { timeout: 600_000 }, async () => {
  await expectExact([
    afterHistory(...EACH_WAY.slice(0, 5).map(([name, kind]) => writtenByDevice(formatNamed(name), kind))),
    afterHistory(...EACH_WAY.slice(5, 10).map(([name, kind]) => writtenByDevice(formatNamed(name), kind))),
    afterHistory(...EACH_WAY.slice(10).map(([name, kind]) => writtenByDevice(formatNamed(name), kind))),
  ]);
});

it.runIf(process.env.THOROUGH)('restores every format on every target', { timeout: 3_000_000 }, async () => {
  await expectExact(
    FORMATS.flatMap((format) => targetsFor(format).map((kind) => afterHistory(writtenByDevice(format, kind)))),
  );
});

it('restores query results, captures in progress and mapped buffers', { timeout: 600_000 }, async () => {
  const counted = (target: string) => (p: Program) => {
    beginQuery(p, target);
    const framebuffer = drawTarget(p);
    if (framebuffer) paintBound(p, framebuffer, true);
    capture(p, true);
    endQueries(p);
  };
  const mapped = (p: Program) => {
    const buffer = idleBuffer(p);
    stir(p, buffer, 64, true);
    p.bindBuffer('COPY_READ_BUFFER', buffer.name);
    buffer.mapping = {
      pointer: p.script.result('glMapBufferRange', 'COPY_READ_BUFFER', 0, 256, 'MAP_READ_BIT'),
      size: 0,
      explicit: false,
    };
  };
  await expectExact([
    afterHistory(...QUERY_TARGETS.map(counted)),
    [...afterHistory(counted(QUERY_TARGETS[0])), [LAST + 1, 0, 'beginCondition', 0], [LAST + 1, 0, 'paint', 0]],
    afterHistory(
      'ownContext',
      (p) => beginQuery(p, 'PRIMITIVES_GENERATED'),
      (p) => capture(p, true),
    ).concat([[LAST + 1, 0, 'capture', 1]]),
    afterHistory(mapped),
  ]);
});

it('names what it can neither read back nor remember', { timeout: 600_000 }, async () => {
  const deletedButAttached = (p: Program) => {
    createImage(p, formatNamed('RGBA8'), 'RENDERBUFFER');
    while (!p.user.framebuffers[0].color) someFramebuffer(p);
    paintWhole(p, p.user.framebuffers[0].color);
    p.bindFramebuffer('FRAMEBUFFER', 0);
    deleteImage(p, p.group.images[0]);
  };
  const notFlushed = (p: Program) => {
    createImage(p, formatNamed('RGBA8'), 'TEXTURE_2D');
    p.enter(1);
    paintWhole(p, { image: p.group.images[0], level: 0, layer: 0 });
  };
  const failure = await failureOf([afterHistory(deletedButAttached), afterHistory(notFlushed)]);
  expect(failure.text).toMatch(/GLRenderbuffer \d+ may differ from the original: it cannot be read back/);
  expect(failure.text).toMatch(/GLTexture \d+ may differ from the original: it cannot be read back/);
});
