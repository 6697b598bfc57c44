// Chooses how each level of an image is read back, and how a set-up then restores it.
import type { Call } from '@pvrcbn/format';
import { GL, type GLImagePlace, gles } from '@pvrcbn/native-capture/gles';
import { MadeStep, type Step } from '../../step.js';
import { Context } from '../context.js';
import { valuesOf } from '../fixed-state.js';
import { BLOCKS, FRAMEBUFFER_FORMATS, isInteger, type PixelLayout, pixelSize, SIZED_FORMATS } from '../formats.js';
import { Framebuffer } from '../framebuffers.js';
import type { Image } from '../image.js';
import type { Level } from '../level.js';
import { Surface } from '../surfaces.js';
import { levelsMakeChain } from '../texture-storage.js';
import type { World } from '../world.js';
import type { AddedCalls } from './added-calls.js';
import { depthStencilPixels, safeFromTruncation } from './depth-pixels.js';
import { SampleWriter, uploadTexels, uploadToRenderbuffer } from './image-uploads.js';
import type { Method, Reading } from './reading.js';
import type { StagingContext, StagingContexts } from './staging-contexts.js';
import { type Codec, codecOf, DEPTH_24, encodingSrgb, FLOAT_DEPTH, fetchShader, STENCIL } from './texel-shaders.js';

/** From a number of bytes to an integer format whose texels have that many. */
const CARRIERS: Readonly<Record<number, number>> = {
  ...{ 1: GL.GL_R8UI, 2: GL.GL_R16UI, 3: GL.GL_RGB8UI, 4: GL.GL_R32UI },
  ...{ 6: GL.GL_RGB16UI, 8: GL.GL_RG32UI, 12: GL.GL_RGB32UI, 16: GL.GL_RGBA32UI },
};

/** Likewise, for images that are drawn to, four channels at a time. */
const SAMPLE_CARRIERS: Readonly<Record<number, number>> = {
  ...{ 1: GL.GL_R8UI, 2: GL.GL_RG8UI, 4: GL.GL_RGBA8UI, 8: GL.GL_RGBA16UI, 16: GL.GL_RGBA32UI },
};

const CHANNELS = new Map<number, string>([
  ...[GL.GL_RED, GL.GL_RED_INTEGER, GL.GL_LUMINANCE].map((format) => [format, 'r'] as const),
  ...[GL.GL_RG, GL.GL_RG_INTEGER].map((format) => [format, 'rg'] as const),
  ...[GL.GL_RGB, GL.GL_RGB_INTEGER].map((format) => [format, 'rgb'] as const),
  ...[GL.GL_RGBA, GL.GL_RGBA_INTEGER].map((format) => [format, 'rgba'] as const),
  [GL.GL_ALPHA, 'a'],
  [GL.GL_LUMINANCE_ALPHA, 'ra'],
  [GL.GL_BGRA_EXT, 'bgra'],
]);

/** For packed types: one whose four channels each hold a channel of theirs. */
const WIDER_TYPES = new Map<number, number>([
  [GL.GL_UNSIGNED_INT_10F_11F_11F_REV, GL.GL_HALF_FLOAT],
  [GL.GL_UNSIGNED_INT_2_10_10_10_REV, GL.GL_UNSIGNED_SHORT],
]);
const DEPTH_STENCIL_LAYOUTS = [GL.GL_DEPTH_COMPONENT, GL.GL_DEPTH_STENCIL, GL.GL_STENCIL_INDEX];
const FLOAT_TYPES = [GL.GL_HALF_FLOAT, GL.GL_FLOAT, GL.GL_UNSIGNED_INT_10F_11F_11F_REV];

/** Whether something in the context could keep a blit from a part of its target. */
const hindersBlits = (context: Context): boolean =>
  context.state.get('condition') !== undefined || valuesOf(context, 'windowRectangles', [0])?.[0] === 1;

/** For a surface: the context that drew to it last. */
function userOf(world: World, image: Image): Context | undefined {
  const user = image instanceof Surface ? world.find(Number(image.lastUse?.call?.args.ctx)) : undefined;
  return user instanceof Context ? user : undefined;
}

function placesOf(image: Image, index: number, { shape: { width, height, depth, format } }: Level): GLImagePlace[] {
  const none = { texture: 0, renderbuffer: 0, surface: 0, image: 0, target: 0, level: 0, layer: 0 };
  const size = { ...none, width, height, internalformat: format };
  if (image instanceof Surface) return [{ ...size, surface: image.id }];
  if (image.type === 'GLRenderbuffer') return [{ ...size, renderbuffer: image.id }];
  const isCube = image.target === GL.GL_TEXTURE_CUBE_MAP;
  return Array.from({ length: depth }, (_, layer) => ({
    ...size,
    texture: image.id,
    level: index,
    ...(isCube ? { target: GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X + layer } : { target: image.target, layer }),
  }));
}

class LevelMethods {
  readonly #places: GLImagePlace[];
  readonly #needs: Step[];
  readonly #isTexture: boolean;

  constructor(
    private readonly world: World,
    private readonly staging: StagingContext | undefined,
    private readonly image: Image,
    index: number,
    private readonly level: Level,
  ) {
    this.#places = placesOf(image, index, level);
    const reach = image instanceof Surface && image.lastUse ? [image.lastUse] : [];
    this.#needs = [image, ...reach, ...image.storage.steps(), ...image.state.steps()];
    this.#isTexture = image.type === 'GLTexture';
  }

  all(): Method[] {
    const { format, multisampled, layout: unsized } = this.level.shape;
    const sized = SIZED_FORMATS.get(format);
    const [blitted, layout] = [multisampled ? [] : this.#throughFramebuffer(), unsized ?? sized?.layout];
    if (this.image instanceof Surface) return [...this.#surfaceDepth(this.image), ...blitted];
    // The format of an EGL image's sibling is the driver's choice, and an upload would have to match it.
    if (!this.staging || (this.level.origin && !this.image.immutable)) return blitted;
    const block = BLOCKS.get(format);
    // Mesa may copy from the wrong level of a texture whose levels do not make a chain.
    const copies = levelsMakeChain(this.image);
    if (block) return copies ? [this.#copied(block.bytes, undefined, block)] : [];
    if (!layout) return blitted;
    if (DEPTH_STENCIL_LAYOUTS.includes(layout.format)) {
      const uploads = this.#isTexture && !multisampled && layout.format !== GL.GL_STENCIL_INDEX;
      const read = uploads ? [this.#depthTexture(layout)] : blitted;
      const safe = ({ fetches, restore }: Method): Method => ({
        fetches,
        restore: (fetched) => restore(fetched.map(safeFromTruncation)),
      });
      return [
        ...(layout.type === GL.GL_UNSIGNED_INT ? read.map(safe) : read),
        ...(sized ? [this.#depthStencil(layout)] : []),
      ];
    }
    if (!CHANNELS.has(layout.format)) return blitted;
    if (multisampled) return this.#samples(layout, Boolean(sized?.srgb));
    const copied =
      copies && sized?.copies && !unsized ? [this.#copied(pixelSize(layout.format, layout.type), layout)] : [];
    // A conversion need not keep the bits of a NaN or a denormal.
    const first = FLOAT_TYPES.includes(layout.type) ? [...copied, ...blitted] : [...blitted, ...copied];
    return this.#isTexture ? [...first, ...this.#sampled(layout, Boolean(sized?.srgb))] : first;
  }

  /** Each layer has as many fetches, whose results `upload` gets together. */
  #staged(
    fetch: (place: GLImagePlace) => Call[],
    upload: (calls: AddedCalls, place: GLImagePlace, fetched: Uint8Array[]) => void,
  ): Method {
    const fetches = this.#places.flatMap(fetch);
    const each = fetches.length / this.#places.length;
    const restore = (fetched: readonly Uint8Array[]): Step =>
      (this.staging as StagingContext).step(this.#needs, (calls) => {
        for (const [at, place] of this.#places.entries())
          upload(calls, place, fetched.slice(at * each, (at + 1) * each));
      });
    return { fetches, restore };
  }

  #throughFramebuffer(): Method[] {
    const { image, staging } = this;
    if (!FRAMEBUFFER_FORMATS.has(this.level.shape.format)) return [];
    const fetch = (place: GLImagePlace): Call[] => [gles.create('carbonGlFetchImage', { place })];
    const user = userOf(this.world, image);
    const contexts = user ? [user] : [...(image.group?.contexts ?? [])];
    const framebuffer = user?.existingDefault('GLFramebuffer');
    if (framebuffer instanceof Framebuffer && !framebuffer.drawBuffers.some(Boolean)) return [];
    if (contexts.some(hindersBlits)) {
      return staging && !user
        ? [this.#staged(fetch, (calls, place, [data]) => calls.add('carbonGlWriteImage', { place, data }))]
        : [];
    }
    const restore = (fetched: readonly Uint8Array[]): Step => {
      const write = (data: Uint8Array, at: number): Call =>
        gles.create('carbonGlWriteImage', { place: this.#places[at], data });
      const step = new MadeStep(this.world.tracker, () => fetched.map(write));
      step.needs = [...this.#needs];
      return step;
    };
    return [{ fetches: this.#places.flatMap(fetch), restore }];
  }

  /** Samples the image, or with `copyFormat` a copy of it. */
  #fetch(place: GLImagePlace, codec: Codec, channels: string, more: Record<string, number> = {}): Call {
    const copyTarget = this.level.shape.multisampled ? GL.GL_TEXTURE_2D_MULTISAMPLE : GL.GL_TEXTURE_2D;
    const shader = fetchShader(more.copyFormat ? copyTarget : this.image.target, codec, channels);
    const texelSize = (channels.length * codec.bits) / 8;
    return gles.create('carbonGlFetchTexels', {
      place,
      columns: place.width,
      rows: place.height,
      shader,
      texelSize,
      ...more,
    });
  }

  /** The texels' own bits, through a copy into an integer format. */
  #copied(bytes: number, layout: PixelLayout | undefined, block = { width: 1, height: 1 }): Method {
    const copyFormat = CARRIERS[bytes];
    const carried = SIZED_FORMATS.get(copyFormat)?.layout as PixelLayout;
    const [codec, channels] = [codecOf(carried) as Codec, CHANNELS.get(carried.format) as string];
    const { width, height } = this.level.shape;
    const size = { columns: Math.ceil(width / block.width), rows: Math.ceil(height / block.height) };
    return this.#staged(
      (place) => [this.#fetch(place, codec, channels, { copyFormat, ...size })],
      (calls, place, [data]) => (this.#isTexture ? uploadTexels : uploadToRenderbuffer)(calls, place, data, layout),
    );
  }

  #sampled(layout: PixelLayout, srgb: boolean): Method[] {
    const [codec, channels] = [codecOf(layout), CHANNELS.get(layout.format) as string];
    if (!codec) return [];
    const fetch = (place: GLImagePlace): Call[] => [this.#fetch(place, srgb ? encodingSrgb(codec) : codec, channels)];
    return [this.#staged(fetch, (calls, place, [data]) => uploadTexels(calls, place, data, layout))];
  }

  /** A blit may pass depth through floats. An unsized format may have 32 bits, which are read as those of 24 are. */
  #depthTexture(layout: PixelLayout): Method {
    const internalformat = this.level.shape.format || GL.GL_DEPTH_COMPONENT24;
    return this.#staged(
      (place) => [gles.create('carbonGlFetchImage', { place: { ...place, internalformat } })],
      (calls, place, [data]) => uploadTexels(calls, place, data, layout),
    );
  }

  /** A blit to a surface may pass 24 bits of depth through floats, and round them otherwise than a draw does. */
  #surfaceDepth(surface: Surface): Method[] {
    const [{ staging }, [place]] = [this, this.#places];
    const hasStencil = place.internalformat === GL.GL_DEPTH24_STENCIL8;
    const step =
      hasStencil || place.internalformat === GL.GL_DEPTH_COMPONENT24 ? staging?.onSurface(surface) : undefined;
    if (!staging || !step) return [];
    const restore = ([data]: readonly Uint8Array[]): Step =>
      step(this.#needs, (calls) => {
        const words = new Uint32Array(Uint8Array.from(data).buffer);
        const depth = Float32Array.from(words, (word) => (word >>> 8) / 0xffffff);
        const writer = new SampleWriter(calls, staging, place, false);
        writer.depthStencil(new Uint8Array(depth.buffer), hasStencil ? new Uint8Array(words) : undefined);
        writer.finish();
      });
    return [{ fetches: [gles.create('carbonGlFetchImage', { place })], restore }];
  }

  #depthStencil(layout: PixelLayout): Method {
    const { format, multisampled = false } = this.level.shape;
    const [hasDepth, hasStencil] = [layout.format !== GL.GL_STENCIL_INDEX, layout.format !== GL.GL_DEPTH_COMPONENT];
    const depthCodec = format === GL.GL_DEPTH_COMPONENT24 || format === GL.GL_DEPTH24_STENCIL8 ? DEPTH_24 : FLOAT_DEPTH;
    const copyFormat = this.#isTexture ? 0 : format;
    const fetch = (place: GLImagePlace): Call[] => [
      ...(hasDepth
        ? [this.#fetch(place, depthCodec, 'r', { copyFormat, depthStencilMode: GL.GL_DEPTH_COMPONENT })]
        : []),
      ...(hasStencil
        ? [this.#fetch(place, STENCIL, 'r', { copyFormat, depthStencilMode: hasDepth ? GL.GL_STENCIL_INDEX : 0 })]
        : []),
    ];
    return this.#staged(fetch, (calls, place, fetched) => {
      const [depth, stencil] = [hasDepth ? fetched[0] : undefined, hasStencil ? fetched.at(-1) : undefined];
      if (this.#isTexture && !multisampled)
        return uploadTexels(calls, place, depth ? depthStencilPixels(layout, depth, stencil) : fetched[0], layout);
      const writer = new SampleWriter(calls, this.staging as StagingContext, place, multisampled);
      writer.depthStencil(depth, stencil);
      writer.finish();
    });
  }

  #samples(layout: PixelLayout, srgb: boolean): Method[] {
    const { format } = this.level.shape;
    // A draw converts these, and need not give back the bits that were sampled.
    const converted = !isInteger(layout) && [...FLOAT_TYPES, GL.GL_BYTE, GL.GL_SHORT].includes(layout.type);
    const carrier = converted ? SAMPLE_CARRIERS[pixelSize(layout.format, layout.type)] : undefined;
    return [...(carrier ? [carrier] : []), srgb ? GL.GL_RGBA8 : format].flatMap((via) => {
      const drawn = SIZED_FORMATS.get(via)?.layout ?? layout;
      const codec = codecOf({ format: drawn.format, type: WIDER_TYPES.get(drawn.type) ?? drawn.type });
      if (!codec) return [];
      const copyFormat = this.#isTexture && via === format ? 0 : via;
      const upload = (calls: AddedCalls, place: GLImagePlace, [data]: Uint8Array[]): void => {
        const writer = new SampleWriter(calls, this.staging as StagingContext, place, true);
        writer.color(codec, data, via);
        writer.finish();
      };
      return this.#staged((place) => [this.#fetch(place, codec, 'rgba', { copyFormat })], upload);
    });
  }
}

/** Whether the texture that a view shows can be read itself. */
const originIsReadable = (origin: Level): boolean =>
  origin.bakeable &&
  !origin.maybeOrphaned &&
  [...(origin.owner as Image).levels.values()].some(({ contents }) => contents === origin.contents);

export function imageReadings(world: World, stagings: StagingContexts, image: Image): Reading[] {
  if (image.type === 'EGLImage' || image.target === GL.GL_TEXTURE_EXTERNAL_OES) return [];
  return [...image.levels].flatMap(([index, level]) => {
    const { origin, shape } = level;
    const empty = !(shape.width * shape.height * shape.depth);
    if (empty || !(origin ?? level).rendered || !level.bakeable || (origin && originIsReadable(origin))) return [];
    const group = image.group ?? userOf(world, image)?.group;
    const methods = new LevelMethods(world, group && stagings.of(group), image, index, level).all();
    return [{ history: level.writtenWithin(), methods }];
  });
}
