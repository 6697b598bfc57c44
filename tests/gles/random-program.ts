// Turns a list of random steps into the calls of an OpenGL ES program. A second thread, whose context shares with the
// first, does uploads, clears and copies. Steps edit whatever is bound, so a cut may fall between any two.
import { GL, gles } from '@pvrcbn/native-capture/gles';

const SIZE = 8;
const BYTES = 512;
const { GL_TEXTURE_2D: target, GL_RGBA: format, GL_UNSIGNED_BYTE: type } = GL;
const HEAD = '#version 310 es\nprecision highp float;\n';
const VERTEX = `${HEAD}in vec4 place; out vec4 shade;
  void main() { shade = place.zwxy; gl_Position = vec4(place.xyz * vec3(3, 3, 1) - vec3(1.5, 1.5, 0.5), 1); }`;
const fragment = (order) => `${HEAD}in vec4 shade; out vec4 color; uniform sampler2D image; uniform vec4 tints[2];
  void main() { color = fract(textureLod(image, shade.xy * 2.0, step(0.7, shade.z)).${order} + shade * tints[0] + tints[1]); }`;
const COMPUTE = `${HEAD}layout(local_size_x = 16) in; layout(std430, binding = 0) buffer Words { uint words[]; };
  void main() { words[gl_LocalInvocationID.x] = words[gl_LocalInvocationID.x] * 1664525u + 12345u; }`;
/** No linker would choose these locations, so a replay must translate them. */
const LINKED = {
  attributes: [{ name: 'place', type: GL.GL_FLOAT_VEC4, location: 3 }],
  uniforms: [
    { name: 'image', type: GL.GL_SAMPLER_2D, locations: [40], units: [0] },
    { name: 'tints[0]', type: GL.GL_FLOAT_VEC4, locations: [70, 20] },
  ],
};

const pick = (list, index) => list[index % list.length];
const noise = (seed, length) =>
  Uint8Array.from({ length }, (_, at) => Math.imul(seed * 977 + at + 1, 0x9e3779b1 + 2 * at) >>> 24);
const area = (a, b) => ({ x: a % 4, y: b % 4, width: 1 + ((a >> 2) % 4), height: 1 + ((b >> 2) % 4) });

class Program {
  calls = [];
  lastId = 10;
  frame = 0;
  thread = 0;
  textures = [];
  buffers = [];
  programs = [];
  /** For each context, enough to keep a texture from being read and written at once. */
  contexts = [0, 1].map(() => ({ unit: 0, units: [], framebuffers: [0], draw: 0, read: 0 }));
  attached = new Map();
  samplerUnits = new Map();

  get context() {
    return this.contexts[this.thread];
  }

  call(name, args = {}, result = undefined) {
    const endsFrame = name === 'eglSwapBuffers';
    this.calls.push(
      gles.create(name, args, { number: this.calls.length, frame: this.frame, thread: this.thread, endsFrame, result }),
    );
    if (endsFrame) this.frame++;
    return result;
  }

  generate(name, parameter) {
    this.call(name, { n: 1, [parameter]: [++this.lastId] });
    return this.lastId;
  }

  bindTexture(texture) {
    this.call('glBindTexture', { target, texture });
    this.context.units[this.context.unit] = texture;
  }

  bindFramebuffer(side, framebuffer) {
    this.call('glBindFramebuffer', {
      target: side === 'draw' ? GL.GL_DRAW_FRAMEBUFFER : GL.GL_READ_FRAMEBUFFER,
      framebuffer,
    });
    this.context[side] = framebuffer;
  }

  newTexture(seed) {
    const texture = this.generate('glGenTextures', 'textures');
    this.bindTexture(texture);
    this.call('glBindBuffer', { target: GL.GL_PIXEL_UNPACK_BUFFER });
    const pixels = { data: noise(seed, SIZE * SIZE * 4) };
    this.call('glTexImage2D', { target, internalformat: GL.GL_RGBA8, width: SIZE, height: SIZE, format, type, pixels });
    this.call('glGenerateMipmap', { target });
    return texture;
  }

  newBuffer(seed) {
    const buffer = this.generate('glGenBuffers', 'buffers');
    this.call('glBindBuffer', { target: GL.GL_ARRAY_BUFFER, buffer });
    this.call('glBufferData', {
      target: GL.GL_ARRAY_BUFFER,
      size: BYTES,
      data: noise(seed, BYTES),
      usage: GL.GL_DYNAMIC_DRAW,
    });
    return buffer;
  }

  point(offset) {
    this.call('glVertexAttribPointer', { index: 3, size: 4, type, normalized: 1, pointer: { offset } });
  }

  compile(shader, text) {
    this.call('glShaderSource', { shader, count: 1, string: [text] });
    this.call('glCompileShader', { shader });
  }

  newProgram(stages, linked) {
    const program = this.call('glCreateProgram', {}, ++this.lastId);
    for (const [stage, text] of stages) {
      const shader = this.call('glCreateShader', { type: stage }, ++this.lastId);
      this.compile(shader, text);
      this.call('glAttachShader', { program, shader });
    }
    this.call('glLinkProgram', { program, linked });
    return { program, lastShader: this.lastId };
  }

  use(program) {
    this.call('glUseProgram', { program });
    this.inUse = program;
  }

  attach(side, texture, level = 0) {
    const framebufferTarget = side === 'draw' ? GL.GL_DRAW_FRAMEBUFFER : GL.GL_READ_FRAMEBUFFER;
    this.call('glFramebufferTexture2D', {
      target: framebufferTarget,
      attachment: GL.GL_COLOR_ATTACHMENT0,
      textarget: target,
      texture,
      level,
    });
    this.attached.set(this.context[side], texture);
  }

  constructor() {
    const traits = { red: 8, green: 8, blue: 8, alpha: 8, depth: 24, stencil: 8 };
    const common = { dpy: this.call('eglGetDisplay', {}, 1), traits };
    const attrib_list = [{ name: GL.EGL_CONTEXT_CLIENT_VERSION, value: 3 }];
    this.call('eglCreatePbufferSurface', { ...common, width: 2 * SIZE, height: 2 * SIZE }, 2);
    for (const thread of [1, 0]) {
      this.thread = thread;
      const ctx = this.call(
        'eglCreateContext',
        { ...common, attrib_list, api: GL.EGL_OPENGL_ES_API, share_context: thread ? 0 : 4 },
        3 + thread,
      );
      this.call('eglMakeCurrent', { dpy: 1, ctx, ...(thread ? {} : { draw: 2, read: 2 }) }, 1);
      this.textures.push(this.newTexture(thread), this.newTexture(thread + 2));
      this.buffers.push(this.newBuffer(thread));
      for (const texture of this.textures.slice(-2)) {
        this.context.framebuffers.push(this.generate('glGenFramebuffers', 'framebuffers'));
        for (const side of ['draw', 'read']) this.bindFramebuffer(side, this.lastId);
        this.attach('draw', texture);
      }
    }
    this.kernel = this.newProgram([[GL.GL_COMPUTE_SHADER, COMPUTE]], { storageBindings: [0] }).program;
    for (const order of ['rgba', 'bgra']) {
      this.programs.push(
        this.newProgram(
          [
            [GL.GL_VERTEX_SHADER, VERTEX],
            [GL.GL_FRAGMENT_SHADER, fragment(order)],
          ],
          LINKED,
        ),
      );
    }
    this.use(this.programs[0].program);
    this.point(0);
    this.call('glEnableVertexAttribArray', { index: 3 });
    this.bindFramebuffer('draw', 0);
    this.call('glClear', { mask: 0x4500 });
  }
}

const BUFFER_TARGETS = [GL.GL_COPY_READ_BUFFER, GL.GL_COPY_WRITE_BUFFER];
const boundTexture = ({ context }) => context.units[context.unit];

/** Steps that either thread may take. Each gets three random bytes. */
const ANY_THREAD = {
  unit(p, a) {
    p.context.unit = a % 2;
    p.call('glActiveTexture', { texture: GL.GL_TEXTURE0 + (a % 2) });
  },
  bindTexture: (p, a) => p.bindTexture(pick(p.textures, a)),
  upload(p, a, b, c) {
    const { x, y, width, height } = c % 3 ? area(a, b) : { x: 0, y: 0, width: SIZE, height: SIZE };
    p.call('glBindBuffer', { target: GL.GL_PIXEL_UNPACK_BUFFER, buffer: c % 2 ? pick(p.buffers, a) : 0 });
    const pixels = c % 2 ? { offset: 4 * (b % 16) } : { data: noise(c, width * height * 4) };
    p.call('glTexSubImage2D', { target, xoffset: x, yoffset: y, width, height, format, type, pixels });
  },
  pixelStore: (p, a, b) =>
    p.call('glPixelStorei', {
      pname: pick([GL.GL_PACK_ROW_LENGTH, GL.GL_UNPACK_ROW_LENGTH], a),
      param: pick([0, 9], b),
    }),
  bindFramebuffer: (p, a, b) => p.bindFramebuffer(pick(['draw', 'read'], a), pick(p.context.framebuffers, b)),
  attach: (p, a, b, c) =>
    p.context[pick(['draw', 'read'], a)] && p.attach(pick(['draw', 'read'], a), pick(p.textures, b), +(c < 60)),
  scissor: (p, a, b) => p.call('glScissor', { ...area(a, b), width: 3 + (a % 9) }),
  toggle: (p, a, b) =>
    p.call(b % 2 ? 'glEnable' : 'glDisable', {
      cap: pick([GL.GL_SCISSOR_TEST, GL.GL_BLEND, GL.GL_DEPTH_TEST, GL.GL_STENCIL_TEST], a),
    }),
  colorMask: (p, a) => p.call('glColorMask', { red: +(a > 80), green: +(a > 20), blue: +(a > 20), alpha: +(a > 20) }),
  clearColor: (p, a, b, c) => p.call('glClearColor', { red: a / 255, green: b / 255, blue: c / 255, alpha: 0.5 }),
  clear: (p, a) => p.call('glClear', { mask: pick([0x4000, 0x4500, 0x100, 0x400], a) }),
  blit(p, a, b, c) {
    if (p.attached.get(p.context.draw) === p.attached.get(p.context.read)) return;
    const [dstX0, dstY0] = [(a % 2) * SIZE * (c % 2), (b % 2) * SIZE * (c % 2)];
    const destination = { dstX0, dstY0, dstX1: dstX0 + SIZE - (c % 3), dstY1: dstY0 + SIZE };
    p.call('glBlitFramebuffer', {
      srcX0: a % 3,
      srcX1: SIZE,
      srcY1: SIZE,
      ...destination,
      mask: 0x4000,
      filter: GL.GL_NEAREST,
    });
  },
  copyToTexture(p, a, b, c) {
    if (boundTexture(p) !== p.attached.get(p.context.read))
      p.call('glCopyTexSubImage2D', { target, xoffset: c % 4, ...area(a, b) });
  },
  readToBuffer(p, a, b, c) {
    p.call('glBindBuffer', { target: GL.GL_PIXEL_PACK_BUFFER, buffer: pick(p.buffers, c) });
    p.call('glReadPixels', { ...area(a, b), x: 0, y: 0, format, type, pixels: { offset: 4 * (c % 16) } });
  },
  bindBuffer: (p, a, b) => p.call('glBindBuffer', { target: pick(BUFFER_TARGETS, a), buffer: pick(p.buffers, b) }),
  writeBuffer: (p, a, b, c) =>
    p.call('glBufferSubData', { target: pick(BUFFER_TARGETS, a), offset: b % 100, size: 1 + c, data: noise(a, 1 + c) }),
  copyBuffer(p, a, b, c) {
    const [readTarget, writeTarget] = BUFFER_TARGETS;
    p.call('glCopyBufferSubData', { readTarget, writeTarget, readOffset: a, writeOffset: b % 100, size: 1 + (c % 64) });
  },
};

/** Steps that change what a draw reads in ways that another context need not notice. */
const FIRST_THREAD = {
  filter: (p, a) =>
    p.call('glTexParameteri', {
      target,
      pname: GL.GL_TEXTURE_MIN_FILTER,
      param: pick([GL.GL_NEAREST, GL.GL_NEAREST_MIPMAP_NEAREST], a),
    }),
  mipmap: (p) => p.call('glGenerateMipmap', { target }),
  replaceTexture(p, a, b) {
    const old = pick(p.textures, a);
    p.call('glDeleteTextures', { n: 1, textures: [old] });
    p.textures[a % p.textures.length] = p.newTexture(b);
  },
  replaceBuffer(p, a, b) {
    p.call('glDeleteBuffers', { n: 1, buffers: [pick(p.buffers, a)] });
    p.buffers[a % p.buffers.length] = p.newBuffer(b);
    p.point(0);
  },
  point(p, a, b) {
    p.call('glBindBuffer', { target: GL.GL_ARRAY_BUFFER, buffer: pick(p.buffers, a) });
    p.point(4 * (b % 16));
  },
  use: (p, a) => p.use(pick(p.programs, a).program),
  relink(p, a, b) {
    const { program, lastShader } = pick(p.programs, a);
    p.compile(lastShader, fragment(pick(['gbra', 'abgr'], b)));
    if (b % 3 === 0) return;
    p.call('glLinkProgram', { program, linked: LINKED });
    p.samplerUnits.delete(program);
  },
  tint: (p, a, b) =>
    p.call('glUniform4fv', {
      location: pick([70, 70, 20], a),
      count: 1 + (b % 2),
      value: Array.from(noise(b, 8), (x) => x / 256),
    }),
  sampler(p, a) {
    p.call('glUniform1i', { location: 40, v0: a % 2 });
    p.samplerUnits.set(p.inUse, a % 2);
  },
  blend: (p, a) =>
    p.call('glBlendFunc', { sfactor: GL.GL_SRC_ALPHA, dfactor: pick([GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA], a) }),
  depthMask: (p, a) => p.call('glDepthMask', { flag: +(a > 80) }),
  stencil(p, a) {
    p.call('glStencilFuncSeparate', {
      face: pick([GL.GL_FRONT, GL.GL_BACK], a),
      func: GL.GL_GREATER,
      ref: 2,
      mask: 255,
    });
    p.call('glStencilOp', { fail: GL.GL_KEEP, zfail: GL.GL_KEEP, zpass: GL.GL_INCR });
  },
  viewport: (p, a) => p.call('glViewport', { width: SIZE << (a % 2), height: SIZE << (a % 2) }),
  dispatch(p, a, b) {
    const { inUse } = p;
    p.call('glBindBufferRange', {
      target: GL.GL_SHADER_STORAGE_BUFFER,
      buffer: pick(p.buffers, a),
      offset: 32 * (b % 3),
      size: 64,
    });
    p.use(p.kernel);
    p.call('glDispatchCompute', { num_groups_x: 1, num_groups_y: 1, num_groups_z: 1 });
    p.call('glMemoryBarrier', { barriers: GL.GL_ALL_BARRIER_BITS });
    p.use(inUse);
  },
  draw(p, a) {
    const sampled = p.context.units[p.samplerUnits.get(p.inUse) ?? 0];
    if (!sampled || sampled !== p.attached.get(p.context.draw))
      p.call('glDrawArrays', { mode: GL.GL_TRIANGLES, first: a % 16, count: 12 });
  },
  show(p, a) {
    p.bindFramebuffer('draw', 0);
    FIRST_THREAD.draw(p, a);
  },
};

export const STEP_NAMES = [
  ...Object.keys(ANY_THREAD),
  ...Object.keys(FIRST_THREAD),
  'draw',
  'draw',
  'draw',
  'show',
  'clear',
  'bindTexture',
];

/** `frames` lists the steps of each frame as `[name, onSecondThread, a, b, c]`. Some calls may be ones that fail. */
export function callsOf(frames) {
  const program = new Program();
  for (const steps of frames) {
    for (const [name, onSecondThread, ...bytes] of steps) {
      program.thread = +(onSecondThread && name in ANY_THREAD);
      (ANY_THREAD[name] ?? FIRST_THREAD[name])(program, ...bytes);
    }
    program.thread = 0;
    program.call('eglSwapBuffers', { dpy: 1, surface: 2 }, 1);
  }
  return program.calls;
}
