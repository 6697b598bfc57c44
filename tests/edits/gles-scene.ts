import { streamOf } from '@pvrcbn/format';
import { GL, gles } from '@pvrcbn/native-capture/gles';

export const IDS = {
  context: 1,
  surface: 2,
  vertex: 3,
  fragment: 4,
  program: 5,
  points: 6,
  indices: 7,
  texture: 8,
  query: 9,
};
export const BACKGROUND = '0000ff';
export const TEXELS = ['ff0000', '00ff00', 'ffff00', 'ffffff'];

const VERTEX = `#version 300 es
layout(location = 0) in vec4 point;
out vec2 place;
void main() { gl_Position = vec4(point.xy / 32.0 - 1.0, 0, 1); place = point.zw; }`;

const FRAGMENT = `#version 300 es
precision mediump float;
uniform sampler2D picture;
in vec2 place; // out vec4 decoy;
#ifdef NEVER
out vec4 unused;
#endif
layout(location = 0) out highp vec4 colour;
void fetch(out vec4 texel) { texel = texture(picture, place); }
void main() { fetch(colour); }`;

const square = (low, high) => [low, low, 0, 0, high, low, 1, 0, low, high, 0, 1, high, high, 1, 1];
const bytesOf = (array) => new Uint8Array(array.buffer);

function setUp(call) {
  const { context, surface, vertex, fragment, program, points, indices, texture } = IDS;
  const traits = { red: 8, green: 8, blue: 8, alpha: 8 };
  const attrib_list = [{ name: GL.EGL_CONTEXT_MAJOR_VERSION, value: 3 }];
  call('eglCreateContext', { attrib_list, traits, api: GL.EGL_OPENGL_ES_API }, context);
  call('eglCreateWindowSurface', { traits, width: 64, height: 64 }, surface);
  call('eglMakeCurrent', { draw: surface, read: surface, ctx: context }, 1);
  call('glCreateProgram', {}, program);
  for (const [shader, type, text] of [
    [vertex, GL.GL_VERTEX_SHADER, VERTEX],
    [fragment, GL.GL_FRAGMENT_SHADER, FRAGMENT],
  ]) {
    call('glCreateShader', { type }, shader);
    call('glShaderSource', { shader, count: 2, string: [text.slice(0, 40), text.slice(40)] });
    call('glCompileShader', { shader });
    call('glAttachShader', { program, shader });
  }
  const uniforms = [{ name: 'picture', type: GL.GL_SAMPLER_2D, locations: [0], units: [0] }];
  call('glLinkProgram', { program, linked: { uniforms } });
  call('glUseProgram', { program });
  for (const [buffer, target, data] of [
    [points, GL.GL_ARRAY_BUFFER, bytesOf(Float32Array.of(...square(8, 40), ...square(24, 56)))],
    [indices, GL.GL_ELEMENT_ARRAY_BUFFER, bytesOf(Uint16Array.of(9, 0, 1, 2, 2, 1, 3))],
  ]) {
    call('glGenBuffers', { n: 1, buffers: [buffer] });
    call('glBindBuffer', { target, buffer });
    call('glBufferData', { target, size: data.length, usage: GL.GL_STATIC_DRAW });
    call('glBufferSubData', { target, size: data.length, data });
  }
  call('glVertexAttribPointer', { size: 4, type: GL.GL_FLOAT, pointer: { offset: 0 } });
  call('glEnableVertexAttribArray', {});
  const [target, format] = [GL.GL_TEXTURE_2D, GL.GL_RGBA];
  const pixels = { data: Uint8Array.from(Buffer.from(TEXELS.map((texel) => `${texel}ff`).join(''), 'hex')) };
  call('glGenTextures', { n: 1, textures: [texture] });
  call('glBindTexture', { target, texture });
  call('glTexImage2D', {
    target,
    internalformat: format,
    width: 2,
    height: 2,
    format,
    type: GL.GL_UNSIGNED_BYTE,
    pixels,
  });
  call('glTexParameteri', { target, pname: GL.GL_TEXTURE_MIN_FILTER, param: GL.GL_LINEAR });
  call('glGenQueries', { n: 1, ids: [IDS.query] });
}

/**
 * Two frames of 64 by 64 pixels. Each has two filtered, textured squares on blue, inside a query: one with indices from
 * 8 to 40, then a strip from 24 to 56. The viewport and the magnifying filter are the defaults.
 */
export function glesScene() {
  const all = [];
  let frame = 0;
  const call = (name, args, result) => {
    const endsFrame = name === 'eglSwapBuffers';
    all.push(gles.create(name, args, { number: all.length, frame, result, endsFrame }));
    if (endsFrame) frame++;
  };
  setUp(call);
  while (frame < 2) {
    call('glClearColor', { blue: 1, alpha: 1 });
    call('glDisable', { cap: GL.GL_BLEND });
    call('glClear', { mask: GL.GL_COLOR_BUFFER_BIT });
    call('glBeginQuery', { target: GL.GL_ANY_SAMPLES_PASSED, id: IDS.query });
    call('glDrawElements', { mode: GL.GL_TRIANGLES, count: 6, type: GL.GL_UNSIGNED_SHORT, indices: { offset: 2 } });
    call('glDrawArrays', { mode: GL.GL_TRIANGLE_STRIP, first: 4, count: 4 });
    call('glEndQuery', { target: GL.GL_ANY_SAMPLES_PASSED });
    call('eglSwapBuffers', { surface: IDS.surface }, 1);
  }
  return { all, calls: streamOf(all) };
}
