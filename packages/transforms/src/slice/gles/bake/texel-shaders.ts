// The shaders that turn texels into the bytes of a pixel transfer, for `carbonGlFetchTexels`, and bytes into samples.
import { GL } from '@pvrcbn/native-capture/gles';
import { isInteger, type PixelLayout, pixelSize } from '../formats.js';

/** How the channels `v` of a texel become the integers `u` of a transfer, and back. */
export interface Codec {
  /** Of the GLSL types that hold such texels. */
  readonly prefix: '' | 'i' | 'u';
  readonly bits: number;
  readonly encode: string;
  readonly decode: string;
}

const eachChannel = (expression: (channel: string) => string): string => [...'rgba'].map(expression).join(', ');

export function codecOf(layout: PixelLayout): Codec | undefined {
  const { type } = layout;
  const bits = 8 * pixelSize(GL.GL_RED, type);
  const signed = type === GL.GL_BYTE || type === GL.GL_SHORT || type === GL.GL_INT;
  const extended = `(ivec4(u << ${32 - bits}) >> ${32 - bits})`;
  if (type === GL.GL_FLOAT) return { prefix: '', bits, encode: 'floatBitsToUint(v)', decode: 'uintBitsToFloat(u)' };
  if (type === GL.GL_HALF_FLOAT || type === GL.GL_HALF_FLOAT_OES) {
    const encode = `uvec4(${eachChannel((channel) => `packHalf2x16(vec2(v.${channel}, 0))`)})`;
    return { prefix: '', bits, encode, decode: `vec4(${eachChannel((channel) => `unpackHalf2x16(u.${channel}).x`)})` };
  }
  if (!signed && ![GL.GL_UNSIGNED_BYTE, GL.GL_UNSIGNED_SHORT, GL.GL_UNSIGNED_INT].includes(type)) return undefined;
  if (isInteger(layout))
    return { prefix: signed ? 'i' : 'u', bits, encode: 'uvec4(v)', decode: signed ? extended : 'u' };
  const one = `${2 ** (signed ? bits - 1 : bits) - 1}.0`;
  return {
    prefix: '',
    bits,
    encode: `uvec4(ivec4(round(v * ${one})))`,
    decode: `vec4(${signed ? extended : 'u'}) / ${one}`,
  };
}

/** Undoes the conversion that sampling makes. */
export const encodingSrgb = (codec: Codec): Codec => ({
  ...codec,
  encode: `uvec4(round(255.0 * vec4(mix(1.055 * pow(v.rgb, vec3(1.0 / 2.4)) - 0.055, 12.92 * v.rgb,
    lessThan(v.rgb, vec3(0.0031308))), v.a)))`,
});

export const FLOAT_DEPTH: Codec = { prefix: '', bits: 32, encode: 'floatBitsToUint(v)', decode: 'uintBitsToFloat(u)' };
export const STENCIL: Codec = { prefix: 'u', bits: 8, encode: 'v', decode: 'u' };

/**
 * A driver that multiplies by the nearest float to 1 / (2^24 - 1), where it should divide, gives the next float up for
 * the upper half of each binade. That would be written back as another depth.
 */
export const DEPTH_24: Codec = {
  ...FLOAT_DEPTH,
  encode: `floatBitsToUint(v) - uint(texelFetch(knownDepth, ivec2(0), 0).r * 16777216.0 > 15728641.0 &&
    v.r > 0.0 && v.r < 1.0 && ((floatBitsToUint(v.r) - 1u) & 0x400000u) != 0u)`,
};

const CUBE_DIRECTION = `vec3[](vec3(1, -st.y, -st.x), vec3(-1, -st.y, st.x), vec3(st.x, 1, st.y), vec3(st.x, -1, -st.y),
    vec3(st.x, -st.y, 1), vec3(-st.x, -st.y, -1))[layer % 6]`;

/** For each target: the GLSL version and the sampler that it needs, and how to read the texel at `xy`. */
const SAMPLERS = new Map<number, readonly [number, string, string]>([
  [GL.GL_TEXTURE_2D, [300, '2D', 'texelFetch(image, xy, 0)']],
  [GL.GL_TEXTURE_3D, [300, '3D', 'texelFetch(image, ivec3(xy, layer), 0)']],
  [GL.GL_TEXTURE_2D_ARRAY, [300, '2DArray', 'texelFetch(image, ivec3(xy, layer), 0)']],
  [GL.GL_TEXTURE_CUBE_MAP, [300, 'Cube', `textureLod(image, ${CUBE_DIRECTION}, 0.0)`]],
  [GL.GL_TEXTURE_CUBE_MAP_ARRAY, [320, 'CubeArray', `textureLod(image, vec4(${CUBE_DIRECTION}, layer / 6), 0.0)`]],
  [GL.GL_TEXTURE_2D_MULTISAMPLE, [310, '2DMS', 'texelFetch(image, xy, sampleIndex)']],
  [GL.GL_TEXTURE_2D_MULTISAMPLE_ARRAY, [320, '2DMSArray', 'texelFetch(image, ivec3(xy, layer), sampleIndex)']],
]);

const PRECISION = 'precision highp float;\nprecision highp int;';

/** Packs `channels`, such as `ra`, one after another into the lowest bytes of its output. */
export function fetchShader(target: number, { prefix, bits, encode }: Codec, channels: string): string {
  const [version, sampler, texel] = SAMPLERS.get(target) ?? [300, '', ''];
  const pack = [...channels].map(
    (channel, at) => `words[${(at * bits) >> 5}] |= (u.${channel} & ${2 ** bits - 1}u) << ${(at * bits) % 32};`,
  );
  return `#version ${version} es
${PRECISION}
uniform highp ${prefix}sampler${sampler} image;
uniform highp sampler2D knownDepth;
uniform int layer, sampleIndex;
out uvec4 words;
void main() {
  ivec2 xy = ivec2(gl_FragCoord.xy);
  ${sampler.startsWith('Cube') ? 'vec2 st = gl_FragCoord.xy * 2.0 / vec2(textureSize(image, 0).xy) - 1.0;' : ''}
  ${prefix}vec4 v = ${texel};
  uvec4 u = ${encode};
  words = uvec4(0);
  ${pack.join('\n  ')}
}`;
}

const drawShader = (declarations: string, statement: string): string => `#version 300 es
${PRECISION}
uniform highp usampler2D values;
${declarations}
void main() {
  uvec4 u = texelFetch(values, ivec2(gl_FragCoord.xy), 0);
  ${statement}
}`;

export const colorShader = ({ prefix, decode }: Codec): string =>
  drawShader(`out ${prefix}vec4 color;`, `color = ${decode};`);
export const DEPTH_SHADER = drawShader('', 'gl_FragDepth = uintBitsToFloat(u.r);');
/** No shader can write a stencil value, so each bit is a draw. */
export const STENCIL_SHADER = drawShader('uniform uint bit;', 'if ((u.r & bit) != bit) discard;');
