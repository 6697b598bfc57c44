const HEAD = `#version 320 es
precision highp float;
precision highp int;
uint hash(uint x) { x = (x ^ x >> 15) * 0x2c1b3c6du; x = (x ^ x >> 12) * 0x297a2d39u; return x ^ x >> 15; }
uint fold(uint sum, uvec4 v) { return hash(sum + v.x + 3u * v.y + 5u * v.z + 7u * v.w); }
uvec4 spread(uint x) { return uvec4(x, hash(x + 1u), hash(x + 2u), hash(x + 3u)); }
layout(binding = 1) uniform highp usampler2D memory;
layout(location = 0) uniform uint seed;
uint recall(ivec2 xy) { return fold(seed + uint(xy.x + 64 * xy.y), texelFetch(memory, xy & 7, 0)); }
`;

export type Stages = Readonly<Record<string, string>>;

const covering = (fragment: string): Stages => ({
  VERTEX_SHADER:
    '#version 320 es\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }',
  FRAGMENT_SHADER: HEAD + fragment,
});

const colorFrom = (prefix: string): string =>
  prefix ? `${prefix}vec4(spread(value) >> 25)` : 'unpackUnorm4x8(value) * 1.1 - 0.05';

/** Gives most samples a colour and a depth, which come from the memory and from a uniform buffer. */
export const paint = (prefix: string): Stages =>
  covering(`layout(binding = 0, std140) uniform Block { uvec4 words; };
    out ${prefix}vec4 color;
    void main() {
      uint value = fold(recall(ivec2(gl_FragCoord.xy)) + uint(gl_SampleID), words);
      if ((value & 3u) == 0u || seed % 8u == 7u) discard;
      color = ${colorFrom(prefix)};
      gl_FragDepth = float(hash(value) >> 8) / 16777216.0;
    }`);

const CUBE = `vec2 st = (vec2(at) + 0.5) * 2.0 / vec2(size.xy) - 1.0;
  float sign = float(1 - 2 * (layer & 1));
  vec3 direction = layer % 6 < 2 ? vec3(sign, st) : layer % 6 < 4 ? vec3(st.x, sign, st.y) : vec3(st, sign);`;

/** For each target: its sampler, and a texel of it. */
const SAMPLERS = {
  TEXTURE_2D: ['2D', 'texelFetch(image, at, level)'],
  TEXTURE_3D: ['3D', 'texelFetch(image, ivec3(at, layer), level)'],
  TEXTURE_2D_ARRAY: ['2DArray', 'texelFetch(image, ivec3(at, layer), level)'],
  TEXTURE_CUBE_MAP: ['Cube', 'textureLod(image, direction, float(level))'],
  TEXTURE_CUBE_MAP_ARRAY: ['CubeArray', 'textureLod(image, vec4(direction, layer / 6), float(level))'],
  TEXTURE_2D_MULTISAMPLE: ['2DMS', 'texelFetch(image, at, layer)'],
  TEXTURE_2D_MULTISAMPLE_ARRAY: ['2DMSArray', 'texelFetch(image, ivec3(at, layer / 4), layer % 4)'],
  TEXTURE_BUFFER: ['Buffer', 'texelFetch(image, layer * 64 + at.y * 8 + at.x)'],
};

/** Hashes all the layers and samples of one level, with the memory. `size.w` is the level. `type` is a prefix of GLSL, `depth` or `stencil`. */
export function digest(target: string, type: string): Stages {
  const [[sampler, fetch], prefix] = [SAMPLERS[target], { stencil: 'u', depth: '' }[type] ?? type];
  // In Mesa 22, their other channels depend on whether the base level has ever been changed.
  const texel = type === 'stencil' || type === 'depth' ? `${fetch}.r` : fetch;
  return covering(`layout(binding = 0) uniform highp ${prefix}sampler${sampler} image;
    layout(location = 1) uniform ivec4 size;
    out uvec4 color;
    void main() {
      ivec2 at = ivec2(gl_FragCoord.xy) % size.xy;
      uint sum = recall(ivec2(gl_FragCoord.xy));
      for (int layer = 0, level = size.w; layer < size.z; layer++) {
        ${sampler.startsWith('Cube') ? CUBE : ''}
        sum = fold(sum, uvec4(${prefix ? texel : `floatBitsToUint(${texel})`}));
      }
      color = spread(sum);
    }`);
}

const compute = (body: string): Stages => ({
  COMPUTE_SHADER: `${HEAD}layout(local_size_x = 4, local_size_y = 4) in;\n${body}`,
});

export const storeTexels = (format: string, prefix: string): Stages =>
  compute(`layout(binding = 0, ${format.toLowerCase()}) writeonly uniform highp ${prefix}image2D image;
    void main() {
      ivec2 at = ivec2(gl_LocalInvocationID.xy);
      uint value = recall(at);
      if (all(lessThan(at, imageSize(image)))) imageStore(image, at, ${colorFrom(prefix)});
    }`);

export const STIR_BUFFER = compute(`layout(binding = 0, std430) buffer Words { uint words[]; };
  void main() { words[gl_LocalInvocationIndex] += recall(ivec2(gl_LocalInvocationID.xy)); }`);

export const CAPTURE: Stages = {
  VERTEX_SHADER: `${HEAD}flat out uvec4 captured;
    void main() { captured = spread(recall(ivec2(gl_VertexID))); gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0; }`,
  FRAGMENT_SHADER: '#version 320 es\nvoid main() {}',
};

/** Draws triangles from a vertex array. Each program that uses it has a copy of its own, which it may link again. */
export const shapes = (order: string): Stages => ({
  VERTEX_SHADER: `#version 320 es
    layout(location = 3) in vec4 place;
    flat out vec4 shade;
    void main() { shade = place; gl_Position = vec4(place.xyz * vec3(3, 3, 1) - vec3(1.5, 1.5, 0.5), 1); }`,
  FRAGMENT_SHADER: `#version 320 es
    precision highp float;
    flat in vec4 shade;
    layout(location = 2) uniform vec4 tints[2];
    out vec4 color;
    void main() { color = fract(shade.${order} * (tints[0] + 0.5) + tints[1]); }`,
});
