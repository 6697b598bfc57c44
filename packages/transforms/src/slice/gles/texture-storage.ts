// The calls that give a texture its levels and fill them.
import { GL, type GLPointer } from '@pvrcbn/native-capture/gles';
import type { Box } from '../../core/box.js';
import { MadeStep, type Step } from '../step.js';
import { type Action, type Effects, each } from './action.js';
import { effectiveFormat } from './formats.js';
import { GlObject } from './gl-object.js';
import { Image } from './image.js';
import { Level, type Shape } from './level.js';
import { uploadSource } from './pixel-buffers.js';
import { boundTexture, faceOf, isFace, sampledLevels } from './textures.js';

const sameShape = (a: Shape | undefined, b: Shape): boolean =>
  a?.width === b.width && a.height === b.height && a.depth === b.depth && a.format === b.format;

/** While its faces differ, a level covers the largest, and has no one format to be read back in. */
function cubeShape(texture: Image, index: number, face: number, shape: Shape): Shape {
  const faces = texture.faces.get(index) ?? [];
  faces[face] = shape;
  texture.faces.set(index, faces);
  const defined = faces.filter(Boolean);
  if (defined.every((each) => sameShape(each, shape))) return { ...shape, depth: 6 };
  const side = Math.max(...defined.map(({ width }) => width));
  return { width: side, height: side, depth: 6, format: 0 };
}

/** Gives one level, or one face of it, new storage. Returns it with the box that the call may fill. */
export function defineLevel(texture: Image, step: Step, target: number, index: number, shape: Shape): [Level, Box] {
  const face = faceOf(target);
  const old = texture.levels.get(index);
  const whole = isFace(target) ? cubeShape(texture, index, face, shape) : shape;
  const stays = old?.exported && sameShape(old.shape, whole);
  // The other faces keep their contents.
  const level = stays ? old : new Level(texture, whole, isFace(target) ? old?.contents : undefined);
  if (stays) level.maybeOrphaned = true;
  else level.rendered = isFace(target) && Boolean(old?.rendered);
  texture.levels.set(index, level);
  texture.storage.set(`${index} ${face}`, step);
  return [level, isFace(target) ? level.whole(face, 1) : level.whole()];
}

function shrunk(shape: Shape, target: number, steps: number): Shape {
  const halve = (size: number): number => Math.max(size >> steps, 1);
  const depth = target === GL.GL_TEXTURE_3D ? halve(shape.depth) : shape.depth;
  return { ...shape, width: halve(shape.width), height: halve(shape.height), depth };
}

/** Whether each level has the size and format that follow from those of the first. Some may be missing. */
export function levelsMakeChain({ levels, target }: Image): boolean {
  const first = Math.min(...levels.keys());
  const base = levels.get(first)?.shape;
  return [...levels].every(([index, { shape }]) => base && sameShape(shape, shrunk(base, target, index - first)));
}

interface Upload {
  readonly target: number;
  readonly level: number;
  readonly width: number;
  readonly height: number;
  readonly depth?: number;
}
type Extent = Parameters<typeof uploadSource>[2];

type Format = Pick<Shape, 'format' | 'layout'>;

function formatOf({ internalformat, format, type }: Record<'internalformat' | 'format' | 'type', number>): Format {
  const unsized = internalformat === format;
  return { format: effectiveFormat(internalformat, type), ...(unsized && { layout: { format, type } }) };
}

function image(action: Action, args: Upload, format: Format, source: GLPointer | null, extent: Extent): void {
  const call = action.call.at();
  // Pixels that were all replaced before anything read them are left out.
  const strips = source?.data && 'pixels' in call.args;
  let filling: Step | undefined;
  action.become(
    new MadeStep(action.tracker, (setup) => [
      strips && filling && !setup.has(filling) ? call.with({ pixels: undefined }) : call,
    ]),
  );
  const texture = boundTexture(action, args.target);
  const readSource = uploadSource(action, source?.offset, extent);
  const shape = { width: args.width, height: args.height, depth: args.depth ?? 1, ...format };
  const [level, box] = defineLevel(texture, action.split(), args.target, args.level, shape);
  filling = action.step;
  readSource();
  level.overwrite(action, box, level.planes, source?.offset === undefined);
}

export function boxOf(
  args: { xoffset: number; yoffset: number; zoffset?: number; target?: number } & Omit<Upload, 'target'>,
): Box {
  const z = args.zoffset ?? faceOf(args.target ?? 0);
  return [args.xoffset, args.yoffset, z, args.xoffset + args.width, args.yoffset + args.height, z + (args.depth ?? 1)];
}

function subImage(
  action: Action,
  args: Upload & Parameters<typeof boxOf>[0],
  source: GLPointer | null,
  extent: Extent,
): void {
  const texture = boundTexture(action, args.target);
  action.readAll(texture.storage);
  uploadSource(action, source?.offset, extent)();
  const level = texture.levels.get(args.level);
  if (source) level?.overwrite(action, boxOf(args), level.planes, source.offset === undefined);
}

function allocate(action: Action, target: number, count: number, shape: Shape): void {
  const texture = boundTexture(action, target);
  const base = target === GL.GL_TEXTURE_CUBE_MAP ? { ...shape, depth: 6 } : shape;
  const levels = Array.from(
    { length: Math.min(count, 32) },
    (_, index) => [index, new Level(texture, shrunk(base, target, index))] as const,
  );
  texture.replaceStorage(action.step, levels);
  texture.immutable = true;
}

function generateMipmap(action: Action, target: number): void {
  const texture = boundTexture(action, target);
  action.readAll(texture.state);
  action.read(action.context.fixed, `hint ${GL.GL_GENERATE_MIPMAP_HINT}`);
  const [first] = sampledLevels(texture).sort(([a], [b]) => a - b);
  if (!first) return;
  const [baseIndex, base] = first;
  // Not all the storage: that includes the last call's, which would need the one before, and so on.
  for (const key of ['all', ...[0, 1, 2, 3, 4, 5].map((face) => `${baseIndex} ${face}`)])
    action.read(texture.storage, key);
  action.readAll(action.context.barriers);
  const defining = action.split();
  base.read(action);
  const { width, height, depth } = base.shape;
  const count = Math.floor(Math.log2(Math.max(width, height, target === GL.GL_TEXTURE_3D ? depth : 1)));
  const last = Math.min(baseIndex + count, texture.state.get(GL.GL_TEXTURE_MAX_LEVEL)?.value?.number ?? 1000);
  const { immutable } = texture;
  for (let index = baseIndex + 1; index <= last; index++) {
    const shape = shrunk(base.shape, target, index - baseIndex);
    const reshapes = !immutable && !sameShape(texture.levels.get(index)?.shape, shape);
    if (reshapes) texture.levels.set(index, new Level(texture, shape));
    if (!immutable && target === GL.GL_TEXTURE_CUBE_MAP)
      texture.faces.set(index, Array(6).fill({ ...shape, depth: 1 }));
    // The first such call stays. Mesa loses track of a texture that gains levels once it is attached.
    const key = `${index} generated`;
    if (reshapes || (!immutable && !texture.storage.get(key))) texture.storage.set(key, defining);
    texture.levels.get(index)?.overwrite(action);
  }
}

export const textureStorageEffects: Effects = {
  ...each(['glTexImage2D', 'glTexImage3D'], (action, args) => image(action, args, formatOf(args), args.pixels, args)),
  ...each(['glCompressedTexImage2D', 'glCompressedTexImage3D'], (action, args) =>
    image(action, args, { format: args.internalformat }, args.data, args.imageSize),
  ),
  ...each(['glTexSubImage2D', 'glTexSubImage3D'], (action, args) => subImage(action, args, args.pixels, args)),
  ...each(['glCompressedTexSubImage2D', 'glCompressedTexSubImage3D'], (action, args) =>
    subImage(action, args, args.data, args.imageSize),
  ),
  ...each(
    [
      'glTexStorage2D',
      'glTexStorage3D',
      'glTexStorage2DMultisample',
      'glTexStorage3DMultisample',
      'glTexStorageMem2DEXT',
      'glTexStorageMem3DEXT',
      'glTexStorageMem2DMultisampleEXT',
      'glTexStorageMem3DMultisampleEXT',
    ],
    (action, args) => {
      if ('memory' in args) action.object(args.memory, GlObject);
      allocate(action, args.target, 'levels' in args ? args.levels : 1, {
        width: args.width,
        height: args.height,
        depth: 'depth' in args ? args.depth : 1,
        format: 'internalformat' in args ? args.internalformat : args.internalFormat,
        multisampled: 'samples' in args,
      });
    },
  ),
  glGenerateMipmap: (action, { target }) => generateMipmap(action, target),
  glTextureViewEXT(action, { texture, target, origtexture, internalformat, minlevel, numlevels, minlayer, numlayers }) {
    const [view, origin] = [action.binding(texture, Image, 'GLTexture'), action.object(origtexture, Image)];
    if (!view || !origin) return;
    action.readAll(origin.storage);
    view.target = target;
    view.immutable = true;
    const layers = target === GL.GL_TEXTURE_3D ? Number.POSITIVE_INFINITY : numlayers;
    const shared = [...origin.levels].filter(([index]) => index >= minlevel && index < minlevel + numlevels);
    view.replaceStorage(
      action.step,
      shared.map(([index, level]) => [index - minlevel, level.view(view, minlayer, layers, internalformat)]),
    );
  },
  ...each(['glClearTexImageEXT', 'glClearTexSubImageEXT'], (action, args) => {
    const texture = action.object(args.texture, Image);
    texture?.prepare(action);
    texture?.levels.get(args.level)?.overwrite(action, 'xoffset' in args ? boxOf(args) : undefined);
  }),
};
