import type { Call } from '@pvrcbn/format';
import { argumentName } from '../../core/enum-name.js';
import { texelBits } from './gles-texel-bits.js';
import type { MemoryLedger, MemoryReader } from './memory-ledger.js';

const ELEMENT_ARRAY_BUFFER = 0x8893;
const TEXTURE_3D = 0x806f;
const TEXTURE_CUBE_MAP = 0x8513;
const isCubeFace = (target: number): boolean => target >= 0x8515 && target <= 0x851a;

/** The arguments that these commands share, wherever they have them. */
type Arguments = Partial<Record<'level' | 'levels' | 'depth' | 'samples' | 'imageSize' | 'error', number>> &
  Record<'target' | 'width' | 'height' | 'buffer' | 'texture' | 'renderbuffer' | 'array' | 'ctx', number> &
  Partial<Record<'buffers' | 'textures' | 'renderbuffers', number[] | null>> & { size: bigint };

class Bindings {
  unit = 0x84c0;
  vertexArray = 0;
  readonly buffers = new Map<string, number>();
  readonly textures = new Map<string, number>();
  renderbuffer = 0;

  bufferKey = (target: number): string => `${target} ${target === ELEMENT_ARRAY_BUFFER ? this.vertexArray : ''}`;
  textureKey = (target: number): string => `${isCubeFace(target) ? TEXTURE_CUBE_MAP : target} ${this.unit}`;
}

/** OpenGL ES does not say what a driver spends, so sizes are nominal: texels times their bits. */
export class GlesMemory implements MemoryReader {
  readonly names =
    /^(eglMakeCurrent|gl(ActiveTexture|Bind(Buffer(Base|Range)?|Texture|Renderbuffer|VertexArray)|Buffer(Data|Storage)|(Compressed|Copy)?TexImage[23]D|TexStorage[23]D(Multisample)?|GenerateMipmap|RenderbufferStorage(Multisample)?|Delete(Buffers|Textures|Renderbuffers))[A-Z]*)$/;
  readonly #contexts = new Map<number, Bindings>();
  readonly #current = new Map<number, Bindings>();
  /** For each texture, the bytes of each level of each face. */
  readonly #images = new Map<number, Map<string, number>>();

  constructor(private readonly ledger: MemoryLedger) {}

  read(call: Call): void {
    const args = call.args as Arguments;
    const { name } = call;
    if (name === 'eglMakeCurrent' && call.result) {
      const context = this.#contexts.get(args.ctx) ?? new Bindings();
      this.#contexts.set(args.ctx, context);
      this.#current.set(call.thread, context);
    }
    const bound = this.#current.get(call.thread);
    if (!bound || args.error || name === 'eglMakeCurrent') return;
    if (name === 'glActiveTexture') bound.unit = args.texture;
    else if (name.startsWith('glBindVertexArray')) bound.vertexArray = args.array;
    else if (name.startsWith('glBindBuffer')) bound.buffers.set(bound.bufferKey(args.target), args.buffer);
    else if (name.startsWith('glBindTexture')) bound.textures.set(bound.textureKey(args.target), args.texture);
    else if (name.startsWith('glBindRenderbuffer')) bound.renderbuffer = args.renderbuffer;
    else if (name.startsWith('glDelete')) {
      for (const id of args.buffers ?? args.textures ?? args.renderbuffers ?? []) {
        this.ledger.remove(id);
        this.#images.delete(id);
      }
    } else if (name.startsWith('glBuffer')) {
      const buffer = bound.buffers.get(bound.bufferKey(args.target)) ?? 0;
      this.ledger.set('GLBuffer', buffer, Number(args.size), argumentName(call, 'target'));
    } else if (name.startsWith('glRenderbuffer')) {
      this.ledger.set('GLRenderbuffer', bound.renderbuffer, storageBytes(call), describeStorage(call));
    } else this.#specify(call, bound.textures.get(bound.textureKey(args.target)) ?? 0);
  }

  #specify(call: Call, texture: number): void {
    const { target, level = 0 } = call.args as Arguments;
    const images = this.#images.get(texture) ?? new Map<string, number>();
    this.#images.set(texture, images);
    const total = (): number => [...images.values()].reduce((sum, bytes) => sum + bytes, 0);
    const generated = call.name.startsWith('glGenerateMipmap');
    if (generated) {
      for (const key of images.keys()) if (!key.startsWith('0 ')) images.delete(key);
      // Immutable storage has counted its levels already.
      if (!images.has('0 all')) images.set('smaller levels', Math.floor(total() / (target === TEXTURE_3D ? 7 : 3)));
    } else images.set(`${level} ${call.name.includes('Storage') ? 'all' : target}`, storageBytes(call));
    const description = generated || level ? (this.ledger.get(texture)?.description ?? '') : describeStorage(call);
    this.ledger.set('GLTexture', texture, total(), description);
  }
}

function describeStorage(call: Call): string {
  const { width, height, depth } = call.args as Arguments;
  return `${width}x${height}${depth ? `x${depth}` : ''} ${argumentName(call, 'internalformat')}`;
}

function storageBytes(call: Call): number {
  const { target, width, height, depth = 1, levels = 1, samples, imageSize } = call.args as Arguments;
  if (imageSize !== undefined) return imageSize;
  const bits = texelBits(
    argumentName(call, 'internalformat'),
    'type' in call.args ? argumentName(call, 'type') : undefined,
  );
  let texels = 0;
  for (let level = 0; level < Math.min(levels, 32); level++) {
    texels += (width >> level || 1) * (height >> level || 1) * (target === TEXTURE_3D ? depth >> level || 1 : depth);
  }
  return width && height ? Math.ceil((texels * (target === TEXTURE_CUBE_MAP ? 6 : 1) * (samples || 1) * bits) / 8) : 0;
}
