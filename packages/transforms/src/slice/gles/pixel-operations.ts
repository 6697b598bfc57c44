// Clears, copies and reads: the calls that touch known texels of a framebuffer.
import { GL, type GLImagePlace, type GLObject } from '@pvrcbn/native-capture/gles';
import type { Box } from '../../core/box.js';
import { type Action, type Effects, each } from './action.js';
import { isEnabled } from './fixed-state.js';
import { BLOCKS, fitsRgba8, SIZED_FORMATS } from './formats.js';
import { type Attachment, boxIn, pointsOf, type Rectangle, type Target, targetOf } from './framebuffers.js';
import { Image } from './image.js';
import type { Level, Shape } from './level.js';
import { packInto } from './pixel-buffers.js';
import { isConditional } from './queries.js';
import { COLOR_BUFFER, DEPTH_BUFFER, Surface } from './surfaces.js';
import { boxOf, defineLevel } from './texture-storage.js';
import { boundTexture, faceOf } from './textures.js';
import { intersect, isFlipped, maskOf, writableArea } from './write-masks.js';

const { GL_DEPTH_ATTACHMENT: DEPTH, GL_STENCIL_ATTACHMENT: STENCIL } = GL;

const covers = ({ width, height }: Target, [x0, y0, x1, y1]: Rectangle): boolean =>
  x0 >= 0 && y0 >= 0 && x1 <= width && y1 <= height;

function write(action: Action, attachment: Attachment | undefined, area: Rectangle, whole: boolean): void {
  attachment?.level[whole ? 'overwrite' : 'modify'](action, boxIn(attachment, area), attachment.planes);
}

function read(action: Action, target: Target, point: number, area: Rectangle): void {
  const attachment = target.attachments.get(point);
  if (!attachment) return;
  attachment.level.read(
    action,
    boxIn(attachment, isFlipped(target) ? [0, 0, Infinity, Infinity] : area),
    attachment.planes,
  );
}

const pointsIn = (mask: number, colors: readonly number[]): number[] => [
  ...(mask & GL.GL_COLOR_BUFFER_BIT ? colors : []),
  ...(mask & GL.GL_DEPTH_BUFFER_BIT ? [DEPTH] : []),
  ...(mask & GL.GL_STENCIL_BUFFER_BIT ? [STENCIL] : []),
];

function clear(action: Action, choose: (drawBuffers: readonly number[]) => number[]): void {
  const { context } = action;
  const target = targetOf(action, 'draw');
  action.readAll(context.fixed);
  const certain = !isConditional(action);
  if (isEnabled(context, GL.GL_RASTERIZER_DISCARD)) return;
  const { area, exact } = writableArea(context, target);
  for (const point of choose(target.framebuffer.drawBuffers)) {
    const mask = maskOf(context, point);
    if (mask !== 'none') write(action, target.attachments.get(point), area, certain && exact && mask === 'all');
  }
}

const ordered = (x0: number, y0: number, x1: number, y1: number): Rectangle => [
  Math.min(x0, x1),
  Math.min(y0, y1),
  Math.max(x0, x1),
  Math.max(y0, y1),
];
const rectangleOf = ({ x, y, width, height }: Record<'x' | 'y' | 'width' | 'height', number>): Rectangle => [
  x,
  y,
  x + width,
  y + height,
];

/** Reads the read buffer, and writes the box. What lies outside the source is left as it was. */
function copy(action: Action, source: Target, area: Rectangle, level: Level | undefined, box: Box): void {
  read(action, source, source.framebuffer.readBuffer, area);
  level?.[covers(source, area) ? 'overwrite' : 'modify'](action, box);
}

/** An unsized format takes its precision from the source of the copy. */
function copiedFormat(format: number, source: number): Pick<Shape, 'format' | 'layout'> {
  if (SIZED_FORMATS.has(format)) return { format };
  return fitsRgba8(source) ? { format, layout: { format, type: GL.GL_UNSIGNED_BYTE } } : { format: 0 };
}

function levelOf(action: Action, name: GLObject | null, index: number): Level | undefined {
  const image = action.object(name?.texture ?? name?.renderbuffer ?? 0, Image);
  image?.prepare(action);
  return image?.levels.get(index);
}

/** The level and the box that one of Carbon's own commands names. */
function placeOf(action: Action, place: GLImagePlace): [Level | undefined, Box | undefined] {
  const image = action.object(place.texture || place.renderbuffer || place.surface || place.image, Image);
  image?.prepare(action);
  if (image instanceof Surface) {
    action.need(image.lastUse);
    return [
      image.levels.get(
        image.levels.get(DEPTH_BUFFER)?.shape.format === place.internalformat ? DEPTH_BUFFER : COLOR_BUFFER,
      ),
      undefined,
    ];
  }
  const level = image?.levels.get(place.level);
  return [level, level?.whole(place.layer + faceOf(place.target), 1)];
}

/** For a screenshot of the draw framebuffer. */
function show(action: Action, name: number): void {
  const target = targetOf(action, 'draw');
  const shown = name || (target.attachments.has(GL.GL_COLOR_ATTACHMENT0) ? GL.GL_COLOR_ATTACHMENT0 : DEPTH);
  for (const point of pointsOf(shown)) read(action, target, point, [0, 0, Infinity, Infinity]);
}

export const pixelEffects: Effects = {
  glClear: (action, { mask }) => clear(action, (drawBuffers) => pointsIn(mask, drawBuffers)),
  ...each(
    ['glClearBufferfv', 'glClearBufferiv', 'glClearBufferuiv', 'glClearBufferfi'],
    (action, { buffer, drawbuffer }) =>
      clear(action, (drawBuffers) =>
        buffer === GL.GL_COLOR
          ? [drawBuffers[drawbuffer]]
          : buffer === GL.GL_DEPTH_STENCIL
            ? [DEPTH, STENCIL]
            : pointsOf(buffer),
      ),
  ),
  glBlitFramebuffer(action, args) {
    const [source, target] = [targetOf(action, 'read'), targetOf(action, 'draw')];
    action.readAll(action.context.fixed);
    const from = ordered(args.srcX0, args.srcY0, args.srcX1, args.srcY1);
    // A linear filter reaches past the edge.
    const reached: Rectangle = [from[0] - 1, from[1] - 1, from[2] + 1, from[3] + 1];
    const { area, exact } = writableArea(action.context, target);
    const to = isFlipped(target) ? area : intersect(area, ordered(args.dstX0, args.dstY0, args.dstX1, args.dstY1));
    const whole =
      !isConditional(action) &&
      exact &&
      covers(source, from) &&
      !isFlipped(target) &&
      from[0] < from[2] &&
      from[1] < from[3];
    const { readBuffer } = source.framebuffer;
    for (const point of pointsIn(args.mask, [readBuffer])) read(action, source, point, reached);
    for (const point of pointsIn(args.mask, target.framebuffer.drawBuffers)) {
      const sourcePoint = point === DEPTH || point === STENCIL ? point : readBuffer;
      if (source.attachments.has(sourcePoint))
        write(action, target.attachments.get(point), to, whole && target.attachments.get(point)?.layers === 1);
    }
  },
  glCopyTexImage2D(action, args) {
    const [source, texture] = [targetOf(action, 'read'), boundTexture(action, args.target)];
    const from = source.attachments.get(source.framebuffer.readBuffer)?.level.shape.format ?? 0;
    const shape = { width: args.width, height: args.height, depth: 1, ...copiedFormat(args.internalformat, from) };
    copy(action, source, rectangleOf(args), ...defineLevel(texture, action.split(), args.target, args.level, shape));
  },
  ...each(['glCopyTexSubImage2D', 'glCopyTexSubImage3D'], (action, args) => {
    const texture = boundTexture(action, args.target);
    action.readAll(texture.storage);
    copy(action, targetOf(action, 'read'), rectangleOf(args), texture.levels.get(args.level), boxOf(args));
  }),
  glCopyImageSubData(action, args) {
    const [from, to] = [levelOf(action, args.srcName, args.srcLevel), levelOf(action, args.dstName, args.dstLevel)];
    const { srcX, srcY, srcZ, dstX, dstY, dstZ, srcWidth, srcHeight, srcDepth } = args;
    action.readAll(action.context.barriers);
    from?.read(action, [srcX, srcY, srcZ, srcX + srcWidth, srcY + srcHeight, srcZ + srcDepth]);
    // Between a compressed format and another, a texel stands for a block.
    const [source, target] = [from, to].map((level) => BLOCKS.get(level?.shape.format ?? 0) ?? { width: 1, height: 1 });
    const width = Math.ceil(srcWidth / source.width) * target.width;
    const height = Math.ceil(srcHeight / source.height) * target.height;
    if (from?.shape.format && to?.shape.format)
      to.overwrite(action, [dstX, dstY, dstZ, dstX + width, dstY + height, dstZ + srcDepth]);
    else to?.modify(action);
  },
  ...each(['glReadPixels', 'glReadnPixels'], (action, args) => {
    const source = targetOf(action, 'read');
    const points = new Map([
      [GL.GL_DEPTH_COMPONENT, [DEPTH]],
      [GL.GL_STENCIL_INDEX, [STENCIL]],
      [GL.GL_DEPTH_STENCIL, [DEPTH, STENCIL]],
    ]).get(args.format);
    for (const point of points ?? [source.framebuffer.readBuffer]) read(action, source, point, rectangleOf(args));
    const offset = ('pixels' in args ? args.pixels : args.data)?.offset;
    if (offset !== undefined) packInto(action, offset, args, covers(source, rectangleOf(args)));
  }),
  ...each(['glFinish', 'glFlush'], (action) => action.call.endsFrame && show(action, GL.GL_NONE)),
  carbonGlShowTarget: (action, { attachment }) => action.current && show(action, attachment),
  ...each(['carbonGlShowImage', 'carbonGlFetchImage', 'carbonGlFetchTexels'], (action, { place }) => {
    const [level, box] = placeOf(action, place);
    level?.read(action, box);
  }),
  carbonGlWriteImage(action, { place }) {
    const native = place.image ? action.object(place.image, Image) : undefined;
    // A replay gives a native buffer storage when it first meets its contents.
    if (native && !native.storage.get('contents')) native.storage.set('contents', action.step);
    const [level, box] = placeOf(action, place);
    level?.overwrite(action, box, level.planes, true);
  },
};
