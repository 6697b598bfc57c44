import { type EGLAttribute, type EGLConfigTraits, GL, type GlesCall } from '@pvrcbn/native-capture/gles';
import { assign, type Code, Group, invoke, run } from './code.js';
import type { Cases } from './dialect.js';
import { integerLiteral } from './literals.js';
import type { Destination, ValuePrinter } from './value-printer.js';

type Attributes = readonly EGLAttribute[] | null;
type SurfaceCall = Extract<GlesCall, { name: `eglCreate${string}Surface${'' | 'EXT'}` }>;

/** The rest are hints, which another driver might refuse. */
const CONTEXT_ATTRIBUTES = [
  GL.EGL_CONTEXT_MAJOR_VERSION,
  GL.EGL_CONTEXT_MINOR_VERSION,
  GL.EGL_CONTEXT_OPENGL_ROBUST_ACCESS,
  GL.EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
];

function configOf(traits: EGLConfigTraits | null): Code {
  const channels = ['red', 'green', 'blue', 'alpha', 'depth', 'stencil', 'samples', 'floating'] as const;
  return new Group(
    '{',
    channels.flatMap((name) => (traits?.[name] ? `.${name} = ${integerLiteral(traits[name])}` : [])),
    '}',
  );
}

/** EGL, which an export does through its support files, and what each recorded thread has current. */
export class GlesContexts {
  readonly #current = new Map<number, { context: number; draw: number }>();
  /** Those of OpenGL ES that have not been destroyed, and all surfaces, with their displays. */
  readonly #live = new Map<number, { type: string; display: number }>();
  readonly #foreign = new Set<number>();
  readonly #opaque = new Set<number>();
  #thread = 0;

  constructor(
    private readonly print: ValuePrinter,
    private readonly destination: Destination,
  ) {}

  /** What must stand before a call of this thread. */
  enter(thread: number): string[] {
    if (thread === this.#thread) return [];
    this.#thread = thread;
    return [run('onThread', `${thread}`)];
  }

  get context(): number {
    return this.#current.get(this.#thread)?.context ?? 0;
  }

  #attributes(list: Attributes): Code {
    const pairs = (list ?? []).flatMap(({ name, value }) => [this.print.value('EGLenum', name), integerLiteral(value)]);
    return new Group('list<EGLint>({', [...pairs, 'EGL_NONE'], '})');
  }

  #destroy(id: number): string[] {
    const type = this.#live.get(id)?.type;
    this.#live.delete(id);
    return type ? [run('destroy', this.print.handle(type, id))] : [];
  }

  createSurface({ args, result }: SurfaceCall): string {
    const attribute = (wanted: number): number =>
      Number(args.attrib_list?.find(({ name }) => name === wanted)?.value ?? 0);
    const colorspace = attribute(GL.EGL_GL_COLORSPACE)
      ? [this.print.value('EGLenum', attribute(GL.EGL_GL_COLORSPACE))]
      : [];
    if (attribute(GL.EGL_TEXTURE_FORMAT) === GL.EGL_TEXTURE_RGB) this.#opaque.add(result);
    this.#live.set(result, { type: 'EGLSurface', display: args.dpy });
    const size = [args.width, args.height].map(integerLiteral);
    return assign(
      this.print.handle('EGLSurface', result),
      invoke('createSurface', configOf(args.traits), ...size, ...colorspace),
    );
  }

  #createImage(call: GlesCall<'eglCreateImage' | 'eglCreateImageKHR'>): string {
    const { print } = this;
    const source = print.argument(call, 'buffer');
    const attributes = source === '0' ? 'nullptr' : this.#attributes(call.args.attrib_list);
    return assign(
      print.handle('EGLImage', call.result),
      invoke('createImage', print.argument(call, 'ctx'), print.argument(call, 'target'), source, attributes),
    );
  }

  #makeCurrent(context: number, draw: number, read: number): string {
    const { print } = this;
    this.#current.set(this.#thread, { context, draw });
    return run(
      'makeCurrent',
      print.handle('EGLContext', context),
      print.handle('EGLSurface', context && draw),
      print.handle('EGLSurface', context && read),
    );
  }

  #finish(): string[] {
    return this.context ? ['glFinish();'] : [];
  }

  #finishIfSignalled({ args }: GlesCall<'eglGetSyncAttrib' | 'eglGetSyncAttribKHR'>): string[] {
    return args.attribute === GL.EGL_SYNC_STATUS && Number(args.value?.[0]) === GL.EGL_SIGNALED ? this.#finish() : [];
  }

  readonly cases: Cases<GlesCall> = {
    eglCreateContext: (call) => {
      const { api, dpy, traits, attrib_list } = call.args;
      if (api !== GL.EGL_OPENGL_ES_API) {
        this.#foreign.add(call.result);
        this.destination.warn(
          'the program made a context for an API other than OpenGL ES 2 or 3, whose calls are not recorded',
        );
        return [];
      }
      this.#live.set(call.result, { type: 'EGLContext', display: dpy });
      const attributes = this.#attributes(attrib_list?.filter(({ name }) => CONTEXT_ATTRIBUTES.includes(name)) ?? null);
      return assign(
        this.print.handle('EGLContext', call.result),
        invoke('createContext', configOf(traits), this.print.argument(call, 'share_context'), attributes),
      );
    },
    eglDestroyContext: ({ args }) => this.#destroy(args.ctx),
    eglDestroySurface: ({ args }) => this.#destroy(args.surface),
    eglTerminate: ({ args }) =>
      [...this.#live].flatMap(([id, { display }]) => (display === args.dpy ? this.#destroy(id) : [])),
    eglMakeCurrent: ({ args }) => this.#makeCurrent(this.#foreign.has(args.ctx) ? 0 : args.ctx, args.draw, args.read),
    eglReleaseThread: () => this.#makeCurrent(0, 0, 0),
    eglSwapBuffers: ({ setup, frame }) => (setup ? [] : run('showFrame', `${frame}`)),
    eglSwapBuffersWithDamageEXT: ({ setup, frame }) => (setup ? [] : run('showFrame', `${frame}`)),
    carbonGlResizeSurface: (call) =>
      run('resizeSurface', ...['surface', 'width', 'height'].map((name) => this.print.argument(call, name))),
    carbonGlCropSurface: (call) =>
      run('cropSurface', ...['surface', 'width', 'height'].map((name) => this.print.argument(call, name))),
    // An export draws to pbuffers, which always keep their contents.
    eglSurfaceAttrib: () => [],
    eglBindTexImage: (call) =>
      run('bindTexImage', this.print.argument(call, 'surface'), `${this.#opaque.has(call.args.surface)}`),
    eglCreateImage: (call) => this.#createImage(call),
    eglCreateImageKHR: (call) => this.#createImage(call),
    eglDestroyImage: (call) => run('destroy', this.print.argument(call, 'image')),
    eglClientWaitSync: ({ result }) => (result === GL.EGL_CONDITION_SATISFIED ? this.#finish() : []),
    eglGetSyncAttrib: (call) => this.#finishIfSignalled(call),
    eglGetSyncAttribKHR: (call) => this.#finishIfSignalled(call),
    eglWaitClient: () => this.#finish(),
    eglWaitGL: () => this.#finish(),
  };
}
