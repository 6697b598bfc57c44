// One generated program as it is being written: its objects, and the calls that all its steps need.
import { type Format, formatNamed } from './formats.js';
import { type Argument, addressOf, type Context, integers, noise, type Script, textList } from './script.js';
import type { Stages } from './shaders.js';

export const SIDE = 8;

export interface Image {
  name: string;
  /** `RENDERBUFFER`, or that of a texture. */
  readonly target: string;
  readonly format: Format;
  /** Width, height and layers. */
  readonly levels: (readonly [number, number, number])[];
  readonly samples: number;
  /** A `loose` texture lacks its last levels, and is made complete for each use of one level. */
  readonly storage: 'immutable' | 'chain' | 'loose' | 'sibling';
  /** The same for images that share texels. */
  readonly texels: { shared?: boolean };
  readonly parameters: Map<string, Argument>;
  readonly isView?: boolean;
  deleted?: boolean;
}

export interface Attached {
  readonly image: Image;
  readonly level: number;
  readonly layer: number;
}

export interface Framebuffer {
  readonly name: Argument;
  color?: Attached;
  depth?: Attached;
}

export interface Buffer {
  readonly name: string;
  /** The pointer to all of it, if it is mapped for good. */
  readonly persistent?: string;
  mapping?: { readonly pointer: string; readonly size: number; readonly explicit: boolean };
  capturing?: boolean;
  deleted?: boolean;
}

/** What the program has in one share group. */
export class Group {
  readonly images: Image[] = [];
  readonly buffers: Buffer[] = [];
  /** RGBA32UI textures: one that never changes, two that feed each other, and one to read results from. */
  constant: string;
  memory: string[];
  scratch: string;
  uniforms: string;
}

/** What the program has in one context. */
export class User {
  readonly framebuffers: Framebuffer[] = [];
  /** The state that its draws are to have, as the arguments of `Script.set`. */
  readonly wanted = new Map<string, [string, ...Argument[]]>();
  readonly queries: { readonly name: string; readonly target: string; active: boolean }[] = [];
  condition?: string;
  capture?: { readonly buffer: Buffer; paused: boolean };
  vertices?: { readonly array: string; buffer?: Buffer };
  bufferTexture?: { readonly name: string; readonly buffer: Buffer };
  digestFramebuffer: string;

  constructor(
    readonly thread: number,
    readonly context: Context,
    readonly group: Group,
  ) {}
}

export const DEFAULT_STATE: Record<string, [string, ...Argument[]]> = {
  ...Object.fromEntries(
    ['SCISSOR_TEST', 'BLEND', 'RASTERIZER_DISCARD', 'DEPTH_TEST', 'STENCIL_TEST'].map((cap) => [
      cap,
      ['glDisable', cap],
    ]),
  ),
  colorMask: ['glColorMask', 1, 1, 1, 1],
  depthMask: ['glDepthMask', 1],
  stencilMask: ['glStencilMask', 255],
  viewport: ['glViewport', 0, 0, SIDE, SIDE],
};

export class Program {
  readonly users: User[];
  user: User;
  readonly surface: string;
  /** Its own shader program. */
  shapes?: { readonly name: string; readonly fragment: string; deleted?: boolean };
  #seed: number;

  /**
   * @param contexts One for each thread. The first two share objects.
   * @param alone No other program uses the first context, so a query or a capture may stay open there between frames.
   */
  constructor(
    readonly script: Script,
    contexts: readonly Context[],
    readonly alone: boolean,
  ) {
    const groups = [new Group(), new Group()];
    this.users = contexts.map((context, thread) => new User(thread, context, groups[thread >> 1]));
    const size = integers('EGL_WIDTH', SIDE, 'EGL_HEIGHT', SIDE, 'EGL_NONE');
    this.surface = script.result('eglCreatePbufferSurface', script.display, script.config, size);
  }

  get group(): Group {
    return this.user.group;
  }

  /** Each step draws its choices from a seed of its own, so that it does much the same when others are dropped. */
  seed(seed: number): void {
    this.#seed = seed;
  }

  random(count = 2 ** 24): number {
    this.#seed = (this.#seed + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.#seed ^ (this.#seed >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % count;
  }

  pick<T>(list: readonly T[]): T | undefined {
    return list[this.random(list.length || 1)];
  }

  call(name: string, ...args: Argument[]): void {
    this.script.call(name, ...args);
  }

  /** A context sees another's changes once those have finished, and it has bound the object again. */
  enter(thread: number): void {
    const [old, user] = [this.user, this.users[thread]];
    if (old && old !== user) {
      this.script.enter(old.thread, old.context, old.thread ? 0 : this.surface);
      this.call('glFinish');
    }
    this.user = user;
    this.script.enter(thread, user.context, thread ? 0 : this.surface);
    if (old && old !== user) this.#forgetBindings();
    if (!user.digestFramebuffer) this.#prepare();
  }

  #forgetBindings(): void {
    const { state } = this.script.context;
    for (const [key, text] of state) if (/^glBind(Texture|Buffer)/.test(text)) state.delete(key);
    this.bindFramebuffer('FRAMEBUFFER', 0);
  }

  #prepare(): void {
    const { script, user, group } = this;
    user.digestFramebuffer = script.generate('Framebuffers');
    user.framebuffers.push({ name: script.generate('Framebuffers') }, { name: script.generate('Framebuffers') });
    if (!user.thread) {
      const buffer = (name: string): Attached => {
        const image = { format: formatNamed(name), levels: [[SIDE, SIDE, 1]], samples: 0, texels: {} } as Image;
        return { image, level: 0, layer: 0 };
      };
      user.framebuffers.push({ name: 0, color: buffer('RGBA8'), depth: buffer('DEPTH24_STENCIL8') });
      this.bindFramebuffer('FRAMEBUFFER', 0);
      this.applyState(false);
      this.call('glClearBufferfv', 'COLOR', 0, 'F0,0,0,1');
      this.call('glClearBufferfi', 'DEPTH_STENCIL', 0, 'f1', 0);
    }
    if (group.constant) return;
    [group.constant, group.scratch, ...group.memory] = [0, 1, 2, 3].map((seed) => {
      const name = script.generate('Textures');
      this.bindTexture('TEXTURE_2D', name);
      this.unpackFrom(0);
      this.call(
        'glTexImage2D',
        'TEXTURE_2D',
        0,
        'RGBA32UI',
        SIDE,
        SIDE,
        0,
        'RGBA_INTEGER',
        'UNSIGNED_INT',
        noise(seed, 1024),
      );
      for (const filter of ['MIN', 'MAG'])
        this.call('glTexParameteri', 'TEXTURE_2D', `TEXTURE_${filter}_FILTER`, 'NEAREST');
      return name;
    });
    group.uniforms = script.generate('Buffers');
    this.bindBuffer('COPY_WRITE_BUFFER', group.uniforms);
    this.call('glBufferData', 'COPY_WRITE_BUFFER', 16, noise(0, 16), 'STATIC_DRAW');
  }

  bindTexture(target: string, name: Argument, unit = 0): void {
    this.script.set('unit', 'glActiveTexture', `TEXTURE${unit}`);
    this.script.set(`${unit} ${target}`, 'glBindTexture', target, name);
  }

  bindBuffer(target: string, name: Argument): void {
    this.script.set(target, 'glBindBuffer', target, name);
  }

  bindRange(target: string, name: Argument, offset: number, size: number): void {
    const before = this.script.lines.length;
    this.script.set(`${target} 0`, 'glBindBufferRange', target, 0, name, offset, size);
    if (this.script.lines.length > before) this.script.context.state.delete(target);
  }

  bindFramebuffer(target: 'FRAMEBUFFER' | 'READ_FRAMEBUFFER' | 'DRAW_FRAMEBUFFER', name: Argument): void {
    for (const side of target === 'FRAMEBUFFER' ? ['READ_FRAMEBUFFER', 'DRAW_FRAMEBUFFER'] : [target])
      this.script.set(side, 'glBindFramebuffer', side, name);
  }

  unpackFrom(buffer: Argument, rowLength = 0): void {
    this.bindBuffer('PIXEL_UNPACK_BUFFER', buffer);
    this.script.set('unpack rows', 'glPixelStorei', 'UNPACK_ROW_LENGTH', rowLength);
    this.script.set('unpack alignment', 'glPixelStorei', 'UNPACK_ALIGNMENT', 1);
  }

  packTo(buffer: Argument, rowLength = 0): void {
    this.bindBuffer('PIXEL_PACK_BUFFER', buffer);
    this.script.set('pack rows', 'glPixelStorei', 'PACK_ROW_LENGTH', rowLength);
    this.script.set('pack alignment', 'glPixelStorei', 'PACK_ALIGNMENT', 1);
  }

  setParameter(image: Image, name: string, value: Argument): void {
    if (image.parameters.get(name) === value) return;
    this.bindTexture(image.target, image.name);
    this.call('glTexParameteri', image.target, name, value);
    image.parameters.set(name, value);
  }

  /** Makes a level usable. Returns its number as a shader counts it. */
  complete(image: Image, level: number): number {
    if (image.storage !== 'loose') return level;
    for (const name of ['TEXTURE_BASE_LEVEL', 'TEXTURE_MAX_LEVEL']) this.setParameter(image, name, level);
    return 0;
  }

  /** @param chosen Whether to use the state that the steps have chosen. If not, every pixel is simply written. */
  applyState(chosen: boolean): void {
    if (!chosen) this.endCondition();
    const state = { ...DEFAULT_STATE, ...(chosen && Object.fromEntries(this.user.wanted)) };
    for (const [key, call] of Object.entries(state)) this.script.set(key, ...call);
  }

  endCondition(): void {
    if (this.user.condition) this.call('glEndConditionalRenderNV');
    this.user.condition = undefined;
  }

  /** Returns the program and its last shader. */
  link(stages: Stages): [string, string] {
    const program = this.script.result('glCreateProgram');
    const shaders = Object.entries(stages).map(([stage, text]) => {
      const shader = this.script.result('glCreateShader', stage);
      this.call('glShaderSource', shader, 1, textList(text), 0);
      this.call('glCompileShader', shader);
      this.call('glAttachShader', program, shader);
      this.call('glDeleteShader', shader);
      return shader;
    });
    if (stages.VERTEX_SHADER?.includes('captured'))
      this.call('glTransformFeedbackVaryings', program, 1, textList('captured'), 'INTERLEAVED_ATTRIBS');
    this.call('glLinkProgram', program);
    return [program, shaders.at(-1)];
  }

  pauseCapture(): void {
    if (this.user.capture?.paused === false) this.call('glPauseTransformFeedback');
    if (this.user.capture) this.user.capture.paused = true;
  }

  useProgram(name: string): void {
    if (!this.script.isBound('program', name)) this.pauseCapture();
    this.script.set('program', 'glUseProgram', name);
  }

  /** Compiling is most of a run's cost, so programs share these. With `recalls`, the shader reads the group's memory. */
  useShaders(stages: Stages, recalls: boolean): void {
    const [{ programs }, key] = [this.script.context, Object.values(stages).join()];
    if (!programs.has(key)) programs.set(key, this.link(stages)[0]);
    this.useProgram(programs.get(key));
    this.call('glUniform1ui', 0, this.random());
    this.bindTexture('TEXTURE_2D', recalls ? this.group.memory[0] : this.group.constant, 1);
  }

  cover(): void {
    this.script.set('array', 'glBindVertexArray', 0);
    this.call('glDrawArrays', 'TRIANGLES', 0, 3);
  }

  /** The binding points that had the object are empty afterwards. */
  delete(kind: string, name: string): void {
    this.call(`glDelete${kind}`, 1, addressOf(name));
    const { state } = this.script.context;
    for (const [key, text] of state) if (text.includes(` ${name} `)) state.delete(key);
  }
}
