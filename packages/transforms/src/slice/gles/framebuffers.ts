import { GL } from '@pvrcbn/native-capture/gles';
import type { Box } from '../../core/box.js';
import { type Action, type Effects, each } from './action.js';
import { type Bound, GlObject } from './gl-object.js';
import { Image } from './image.js';
import { Level, type Plane } from './level.js';
import { COLOR_BUFFER, DEPTH_BUFFER } from './surfaces.js';
import { faceOf } from './textures.js';

/** Its `state` has its attachments, under their enums. */
export class Framebuffer extends GlObject {
  drawBuffers: readonly number[] = [GL.GL_COLOR_ATTACHMENT0];
  readBuffer: number = GL.GL_COLOR_ATTACHMENT0;
}

/** What one attachment point leads to. */
export interface Attachment {
  readonly level: Level;
  readonly planes: readonly Plane[];
  readonly layer: number;
  readonly layers: number;
}

/** A framebuffer as a call finds it. */
export interface Target {
  readonly framebuffer: Framebuffer;
  readonly attachments: ReadonlyMap<number, Attachment>;
  /** What all the attachments cover. */
  readonly width: number;
  readonly height: number;
}

/** `[x0, y0, x1, y1]`. */
export type Rectangle = readonly [number, number, number, number];

export const boxIn = ({ layer, layers }: Attachment, [x0, y0, x1, y1]: Rectangle): Box => [
  x0,
  y0,
  layer,
  x1,
  y1,
  layer + layers,
];

const sideOf = (target: number): 'draw' | 'read' => (target === GL.GL_READ_FRAMEBUFFER ? 'read' : 'draw');
const boundFramebuffer = (action: Action, side: 'draw' | 'read'): Framebuffer =>
  action.boundOrDefault(`${side} framebuffer`, Framebuffer, 'GLFramebuffer');

const FIRST_PLANE: readonly Plane[] = [0];
const SECOND_PLANE: readonly Plane[] = [1];

/** Needs all that makes the framebuffer complete, but none of its contents. */
export function targetOf(action: Action, side: 'draw' | 'read'): Target {
  const framebuffer = boundFramebuffer(action, side);
  action.readAll(framebuffer.state);
  action.readAll(action.context.barriers);
  const attachments = new Map<number, Attachment>();
  let [width, height] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const add = (point: number, level: Level | undefined, { layer = 0, layers }: Bound = {}): void => {
    if (!level) return;
    const planes = point === GL.GL_STENCIL_ATTACHMENT ? SECOND_PLANE : FIRST_PLANE;
    attachments.set(point, { level, planes, layer, layers: layers ?? level.shape.depth });
    [width, height] = [Math.min(width, level.shape.width), Math.min(height, level.shape.height)];
  };
  const surface = framebuffer.id ? undefined : action.current[side];
  if (surface) {
    surface.prepare(action);
    add(GL.GL_COLOR_ATTACHMENT0, surface.levels.get(COLOR_BUFFER));
    if (surface.traits?.depth) add(GL.GL_DEPTH_ATTACHMENT, surface.levels.get(DEPTH_BUFFER));
    if (surface.traits?.stencil) add(GL.GL_STENCIL_ATTACHMENT, surface.levels.get(DEPTH_BUFFER));
  }
  for (const [point, { value }] of framebuffer.state.entries()) {
    if (!(value?.object instanceof Image)) continue;
    value.object.prepare(action);
    add(Number(point), value.object.levels.get(value.level ?? 0), value);
  }
  return { framebuffer, attachments, width, height };
}

/** The attachment points that an enum names. The default framebuffer's buffers go by those of an object. */
export function pointsOf(name: number): number[] {
  if (name === GL.GL_DEPTH_STENCIL_ATTACHMENT) return [GL.GL_DEPTH_ATTACHMENT, GL.GL_STENCIL_ATTACHMENT];
  if (name === GL.GL_BACK || name === GL.GL_COLOR) return [GL.GL_COLOR_ATTACHMENT0];
  return [name === GL.GL_DEPTH ? GL.GL_DEPTH_ATTACHMENT : name === GL.GL_STENCIL ? GL.GL_STENCIL_ATTACHMENT : name];
}

function attach(
  action: Action,
  { target, attachment }: { target: number; attachment: number },
  id: number,
  place: Bound,
): void {
  const object = action.object(id, Image);
  // Some drivers check a level or a layer against the storage here.
  if (object) action.read(object.storage, 'all');
  const { state } = boundFramebuffer(action, sideOf(target));
  for (const point of pointsOf(attachment)) action.set(state, point, { ...place, object });
}

export const framebufferEffects: Effects = {
  glBindFramebuffer(action, { target, framebuffer }) {
    const object = action.binding(framebuffer, Framebuffer, 'GLFramebuffer');
    if (target !== GL.GL_READ_FRAMEBUFFER) action.set(action.context.state, 'draw framebuffer', { object });
    if (target !== GL.GL_DRAW_FRAMEBUFFER) action.set(action.context.state, 'read framebuffer', { object });
  },
  glBindRenderbuffer: (action, { renderbuffer }) =>
    action.set(action.context.state, 'renderbuffer', { object: action.binding(renderbuffer, Image, 'GLRenderbuffer') }),
  ...each(['glRenderbufferStorage', 'glRenderbufferStorageMultisample'], (action, args) => {
    const image = action.bound('renderbuffer', Image);
    const multisampled = 'samples' in args && args.samples > 0;
    const shape = { width: args.width, height: args.height, depth: 1, format: args.internalformat, multisampled };
    image?.replaceStorage(action.step, [[0, new Level(image, shape)]]);
  }),
  glFramebufferRenderbuffer: (action, args) => attach(action, args, args.renderbuffer, {}),
  ...each(['glFramebufferTexture2D', 'glFramebufferTexture2DMultisampleEXT'], (action, args) =>
    attach(action, args, args.texture, { level: args.level, layer: faceOf(args.textarget), layers: 1 }),
  ),
  glFramebufferTextureLayer: (action, args) =>
    attach(action, args, args.texture, { level: args.level, layer: args.layer, layers: 1 }),
  glFramebufferTexture3DOES: (action, args) =>
    attach(action, args, args.texture, { level: args.level, layer: args.zoffset, layers: 1 }),
  glFramebufferTexture: (action, args) => attach(action, args, args.texture, { level: args.level }),
  ...each(['glFramebufferTextureMultiviewOVR', 'glFramebufferTextureMultisampleMultiviewOVR'], (action, args) =>
    attach(action, args, args.texture, { level: args.level, layer: args.baseViewIndex, layers: args.numViews }),
  ),
  glFramebufferParameteri: (action, { target, pname }) =>
    action.set(boundFramebuffer(action, sideOf(target)).state, pname),
  glDrawBuffers(action, { bufs }) {
    const framebuffer = boundFramebuffer(action, 'draw');
    action.set(framebuffer.state, 'draw buffers');
    framebuffer.drawBuffers = (bufs ?? []).flatMap(pointsOf);
  },
  glReadBuffer(action, { src }) {
    const framebuffer = boundFramebuffer(action, 'read');
    action.set(framebuffer.state, 'read buffer');
    [framebuffer.readBuffer] = pointsOf(src);
  },
  ...each(['glInvalidateFramebuffer', 'glDiscardFramebufferEXT', 'glInvalidateSubFramebuffer'], (action, args) => {
    const { attachments } = targetOf(action, sideOf(args.target));
    if ('x' in args) return;
    for (const point of (args.attachments ?? []).flatMap(pointsOf)) {
      const found = attachments.get(point);
      found?.level.overwrite(action, found.level.whole(found.layer, found.layers), found.planes, true);
    }
  }),
};
