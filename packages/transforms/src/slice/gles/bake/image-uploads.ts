// Calls that put one layer's contents back, in a staging context.
import { GL, type GLImagePlace } from '@pvrcbn/native-capture/gles';
import type { PixelLayout } from '../formats.js';
import { isFace } from '../textures.js';
import type { AddedCalls } from './added-calls.js';
import { BIT_LOCATION, type StagingContext } from './staging-contexts.js';
import { type Codec, colorShader, DEPTH_SHADER, STENCIL_SHADER } from './texel-shaders.js';

const LAYERED = [
  GL.GL_TEXTURE_3D,
  GL.GL_TEXTURE_2D_ARRAY,
  GL.GL_TEXTURE_CUBE_MAP_ARRAY,
  GL.GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
];

/** With no `layout`, the data is compressed. */
export function uploadTexels(calls: AddedCalls, place: GLImagePlace, data: Uint8Array, layout?: PixelLayout): void {
  const { texture, target, level, layer, width, height, internalformat } = place;
  calls.add('glBindTexture', { target: isFace(target) ? GL.GL_TEXTURE_CUBE_MAP : target, texture });
  const [region, slice] = [{ target, level, width, height }, LAYERED.includes(target) && { zoffset: layer, depth: 1 }];
  const compressed = { ...region, format: internalformat, imageSize: data.length, data: { data } };
  const plain = layout && { ...region, ...layout, pixels: { data } };
  if (plain) calls.add(slice ? 'glTexSubImage3D' : 'glTexSubImage2D', { ...plain, ...slice });
  else calls.add(slice ? 'glCompressedTexSubImage3D' : 'glCompressedTexSubImage2D', { ...compressed, ...slice });
}

function copyTo(calls: AddedCalls, source: number, srcTarget: number, place: GLImagePlace): void {
  const { texture, renderbuffer, target, layer, width, height } = place;
  calls.add('glCopyImageSubData', {
    ...{ srcName: { texture: source }, srcTarget, srcWidth: width, srcHeight: height, srcDepth: 1, dstZ: layer },
    ...(texture
      ? { dstName: { texture }, dstTarget: target }
      : { dstName: { renderbuffer }, dstTarget: GL.GL_RENDERBUFFER }),
  });
}

/** Gives the bound texture one level, with which it is complete. */
function allocate(calls: AddedCalls, internalformat: number, { width, height }: GLImagePlace): void {
  const target = GL.GL_TEXTURE_2D;
  calls.add('glTexStorage2D', { target, levels: 1, internalformat, width, height });
  for (const pname of [GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER])
    calls.add('glTexParameteri', { target, pname, param: GL.GL_NEAREST });
}

export function uploadToRenderbuffer(
  calls: AddedCalls,
  place: GLImagePlace,
  data: Uint8Array,
  layout?: PixelLayout,
): void {
  const [texture, target] = [calls.generate('glGenTextures'), GL.GL_TEXTURE_2D];
  calls.add('glBindTexture', { target, texture });
  allocate(calls, place.internalformat, place);
  uploadTexels(calls, { ...place, texture, target }, data, layout);
  copyTo(calls, texture, target, place);
  calls.add('glDeleteTextures', { n: 1, textures: [texture] });
}

/** From the bytes of a texel to an integer format with four channels, or with one. */
const VALUE_FORMATS = {
  color: { 4: GL.GL_RGBA8UI, 8: GL.GL_RGBA16UI, 16: GL.GL_RGBA32UI },
  single: { 1: GL.GL_R8UI, 4: GL.GL_R32UI },
} as const satisfies Record<string, Record<number, number>>;
const TYPES: Readonly<Record<number, number>> = {
  8: GL.GL_UNSIGNED_BYTE,
  16: GL.GL_UNSIGNED_SHORT,
  32: GL.GL_UNSIGNED_INT,
};

/** Draws into images that take no uploads: renderbuffers, a surface's depth, and those with several samples. */
export class SampleWriter {
  readonly #framebuffer: number;
  readonly #textures: number[] = [];

  constructor(
    private readonly calls: AddedCalls,
    private readonly staging: StagingContext,
    private readonly place: GLImagePlace,
    private readonly multisampled: boolean,
  ) {
    this.#framebuffer = place.surface ? 0 : calls.generate('glGenFramebuffers');
    calls.add('glBindFramebuffer', { target: GL.GL_FRAMEBUFFER, framebuffer: this.#framebuffer });
    calls.add('glViewport', { width: place.width, height: place.height });
  }

  /** @param via If it is not the image's own format, that of a texture which is drawn to and then copied. */
  color(codec: Codec, data: Uint8Array, via: number): void {
    const { calls, place } = this;
    const { width, height } = place;
    const [srcTarget, copies] = [GL.GL_TEXTURE_2D_MULTISAMPLE, via !== place.internalformat];
    const drawn = copies ? this.#newTexture(srcTarget) : 0;
    if (drawn) {
      const samples = data.length / ((width * height * codec.bits) / 2);
      calls.add('glTexStorage2DMultisample', { target: srcTarget, samples, internalformat: via, width, height });
    }
    this.#attach(
      GL.GL_COLOR_ATTACHMENT0,
      drawn ? { ...place, renderbuffer: 0, texture: drawn, target: srcTarget } : place,
    );
    this.staging.useProgram(calls, colorShader(codec));
    this.#eachSample(data, 4, codec.bits, () => this.#draw());
    if (drawn) copyTo(calls, drawn, srcTarget, place);
  }

  depthStencil(depth: Uint8Array | undefined, stencil: Uint8Array | undefined): void {
    const { calls } = this;
    const single = depth ? GL.GL_DEPTH_ATTACHMENT : GL.GL_STENCIL_ATTACHMENT;
    if (this.#framebuffer) this.#attach(depth && stencil ? GL.GL_DEPTH_STENCIL_ATTACHMENT : single, this.place);
    else calls.add('glColorMask', {});
    if (depth) {
      this.staging.useProgram(calls, DEPTH_SHADER);
      calls.add('glDepthFunc', { func: GL.GL_ALWAYS });
      this.#whileEnabled(GL.GL_DEPTH_TEST, () => this.#eachSample(depth, 1, 32, () => this.#draw()));
    }
    if (!stencil) return;
    this.staging.useProgram(calls, STENCIL_SHADER);
    calls.add('glStencilMask', { mask: 255 });
    calls.add('glClear', { mask: GL.GL_STENCIL_BUFFER_BIT });
    calls.add('glStencilFunc', { func: GL.GL_ALWAYS, ref: 255, mask: 255 });
    calls.add('glStencilOp', { fail: GL.GL_KEEP, zfail: GL.GL_KEEP, zpass: GL.GL_REPLACE });
    const drawBits = (values: Uint8Array): void => {
      const used = values.reduce((bits, value) => bits | value, 0);
      for (let mask = 1; mask <= used; mask <<= 1) {
        if (!(used & mask)) continue;
        calls.add('glStencilMask', { mask });
        calls.add('glUniform1ui', { location: BIT_LOCATION, v0: mask });
        this.#draw();
      }
    };
    this.#whileEnabled(GL.GL_STENCIL_TEST, () => this.#eachSample(stencil, 1, 8, drawBits));
  }

  finish(): void {
    if (this.#framebuffer) this.calls.add('glDeleteFramebuffers', { n: 1, framebuffers: [this.#framebuffer] });
    else this.calls.add('glColorMask', { red: 1, green: 1, blue: 1, alpha: 1 });
    this.calls.add('glDeleteTextures', { n: this.#textures.length, textures: this.#textures });
  }

  #draw(): void {
    this.calls.add('glDrawArrays', { mode: GL.GL_TRIANGLES, count: 3 });
  }

  #whileEnabled(cap: number, work: () => void): void {
    this.calls.add('glEnable', { cap });
    work();
    this.calls.add('glDisable', { cap });
  }

  #newTexture(target: number): number {
    const texture = this.calls.generate('glGenTextures');
    this.#textures.push(texture);
    this.calls.add('glBindTexture', { target, texture });
    return texture;
  }

  #attach(attachment: number, { texture, renderbuffer, target: textarget, layer }: GLImagePlace): void {
    const [{ calls }, point] = [this, { target: GL.GL_FRAMEBUFFER, attachment }];
    if (renderbuffer)
      calls.add('glFramebufferRenderbuffer', { ...point, renderbuffertarget: GL.GL_RENDERBUFFER, renderbuffer });
    else if (LAYERED.includes(textarget)) calls.add('glFramebufferTextureLayer', { ...point, texture, layer });
    else calls.add('glFramebufferTexture2D', { ...point, textarget, texture });
  }

  /** Puts each sample's values in the texture that the shader reads, and lets draws write just that sample. */
  #eachSample(data: Uint8Array, channels: 1 | 4, bits: number, draw: (values: Uint8Array) => void): void {
    const { calls } = this;
    const { width, height } = this.place;
    const [target, texelSize] = [GL.GL_TEXTURE_2D, (channels * bits) / 8];
    const formats: Record<number, number> = channels === 4 ? VALUE_FORMATS.color : VALUE_FORMATS.single;
    const layout = { format: channels === 4 ? GL.GL_RGBA_INTEGER : GL.GL_RED_INTEGER, type: TYPES[bits] };
    this.#newTexture(target);
    allocate(calls, formats[texelSize], this.place);
    const size = width * height * texelSize;
    if (this.multisampled) calls.add('glEnable', { cap: GL.GL_SAMPLE_MASK });
    for (let sample = 0; sample * size < data.length; sample++) {
      const values = data.subarray(sample * size, (sample + 1) * size);
      if (this.multisampled) calls.add('glSampleMaski', { mask: 2 ** sample });
      calls.add('glTexSubImage2D', { target, width, height, ...layout, pixels: { data: values } });
      draw(values);
    }
    if (this.multisampled) calls.add('glDisable', { cap: GL.GL_SAMPLE_MASK });
  }
}
