// Writes the input of tests/programs/gles/script/interpreter.cpp, and follows the state of the contexts that it makes.
import { GL } from '@pvrcbn/native-capture/gles';

/** A name in capitals is that of a constant, without `GL_`. */
export type Argument = number | string;

function wordOf(argument: Argument): string {
  if (typeof argument === 'number' || !/^(?!F\d)[A-Z][A-Zx\d_]*$/.test(argument)) return `${argument}`;
  const value = GL[argument.startsWith('EGL_') ? argument : `GL_${argument}`];
  if (value === undefined) throw new Error(`there is no constant ${argument}`);
  return `${value}`;
}

export const integers = (...list: Argument[]): string => `i${list.map(wordOf).join(',')}`;
const escaped = (text: string): string => text.replaceAll(' ', '~').replaceAll('\n', '\\');
export const textList = (text: string): string => `'${escaped(text)}`;
export const noise = (seed: number, size: number): string => `n${seed},${size}`;
export const addressOf = (slot: string): string => `&${slot.slice(1)}`;

export class Context {
  /** The arguments of the last call that set each piece of state, so that a call which changes nothing is left out. */
  readonly state = new Map<string, string>();

  constructor(
    readonly name: string,
    /** The shader programs of its share group, by their text. */
    readonly programs: Map<string, string>,
  ) {}
}

export class Script {
  readonly lines: string[] = [];
  readonly display: string;
  readonly config: string;
  /** By thread. */
  readonly current: { context: Context; surface: Argument }[] = [];
  thread = 0;
  #slots = 0;

  constructor() {
    this.display = this.result('eglGetPlatformDisplay', 'EGL_PLATFORM_SURFACELESS_MESA', 0, 0);
    this.call('eglInitialize', this.display, 0, 0);
    this.config = this.#slot();
    const kind = ['EGL_SURFACE_TYPE', 'EGL_PBUFFER_BIT', 'EGL_RENDERABLE_TYPE', 'EGL_OPENGL_ES2_BIT'];
    const wanted = integers(...kind, 'EGL_ALPHA_SIZE', 8, 'EGL_DEPTH_SIZE', 24, 'EGL_STENCIL_SIZE', 8, 'EGL_NONE');
    this.call('eglChooseConfig', this.display, wanted, addressOf(this.config), 1, addressOf(this.#slot()));
  }

  get context(): Context {
    return this.current[this.thread].context;
  }

  call(name: string, ...args: Argument[]): void {
    this.lines.push([name, ...args.map(wordOf)].join(' '));
  }

  /** Leaves a marker in the script and in its trace, which tells whose calls follow. */
  note(text: string): void {
    const kind = ['DEBUG_SOURCE_APPLICATION', 'DEBUG_TYPE_MARKER', 0, 'DEBUG_SEVERITY_NOTIFICATION'];
    this.call('glDebugMessageInsert', ...kind, -1, `"${escaped(text)}`);
  }

  result(name: string, ...args: Argument[]): string {
    const slot = this.#slot();
    this.call(`${slot} ${name}`, ...args);
    return slot;
  }

  /** @param kind Such as `Textures`. */
  generate(kind: string): string {
    const slot = this.#slot();
    this.call(`glGen${kind}`, 1, addressOf(slot));
    return slot;
  }

  /** Makes the call unless the last one under `key` was the same. */
  set(key: string, name: string, ...args: Argument[]): void {
    const text = `${name} ${args.join(' ')} `;
    if (this.context.state.get(key) !== text) this.call(name, ...args);
    this.context.state.set(key, text);
  }

  isBound(key: string, name: string): boolean {
    return this.context.state.get(key)?.includes(` ${name} `) ?? false;
  }

  newContext(share?: Context): Context {
    const attributes = integers('EGL_CONTEXT_CLIENT_VERSION', 3, 'EGL_NONE');
    const name = this.result('eglCreateContext', this.display, this.config, share?.name ?? 0, attributes);
    return new Context(name, share?.programs ?? new Map());
  }

  enter(thread: number, context = this.current[thread].context, surface = this.current[thread]?.surface): void {
    if (thread !== this.thread) this.call('thread', thread);
    this.thread = thread;
    const old = this.current[thread];
    if (old?.context === context && old.surface === surface) return;
    this.call('eglMakeCurrent', this.display, surface, surface, context.name);
    this.current[thread] = { context, surface };
  }

  #slot(): string {
    return `$${++this.#slots}`;
  }
}
