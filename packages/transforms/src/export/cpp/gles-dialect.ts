import type { Call } from '@pvrcbn/format';
import { GL, type GLClientArray, type GlesCall, gles } from '@pvrcbn/native-capture/gles';
import { apiInC } from '@pvrcbn/native-capture/internal/cpp';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';
import { forEachInput, forEachOutput } from '../../core/handles.js';
import { rangesOfRuns } from '../../core/packed-runs.js';
import { pixelSize } from '../../slice/gles/formats.js';
import { assign, type Code, Group, invoke, run, statement, wrap } from './code.js';
import { asComment, byCase, type Cases, type Dialect } from './dialect.js';
import { GlesContexts } from './gles-contexts.js';
import { GlesPrograms } from './gles-programs.js';
import { transferFormatOf } from './gles-transfer-formats.js';
import { integerLiteral } from './literals.js';
import { Computed, type Destination, type Fields, ValuePrinter } from './value-printer.js';

const PASSIVE = new Set(internalFacts.passive);
/** An export writes to buffers without mapping them, and has no use for the results of queries. */
const UNNEEDED = /^gl(MapBuffer|UnmapBuffer|FlushMappedBufferRange|GetQueryObject)/;
const HANDLE_TYPES: Readonly<Record<string, string>> = {
  GLsync: 'GLsync',
  EGLContext: 'Context*',
  EGLSurface: 'Surface*',
  EGLImage: 'SharedImage*',
};
/** Objects that a program can make by using a name that it never generated. */
const GENERATED =
  /^GL(Buffer|Texture|Renderbuffer|Framebuffer|Sampler|TransformFeedback|VertexArray|Query|ProgramPipeline)$/;

export class GlesDialect implements Dialect {
  readonly inC = apiInC('gles');
  readonly header = 'gles-pictures.h';
  readonly #print: ValuePrinter;
  readonly #contexts: GlesContexts;
  readonly #programs: GlesPrograms;
  readonly #cases: Cases<GlesCall>;
  /** The context in which each object was made. */
  readonly #owners = new Map<number, number>();

  constructor(destination: Destination) {
    const handleType = (type: string): string => HANDLE_TYPES[type] ?? 'GLuint';
    const special = (type: string, value: unknown): Code | undefined => this.#special(type, value as Fields);
    this.#print = new ValuePrinter(
      { schema: gles.schema, inC: this.inC, handleType, special, specialTypes: { GLPointer: 'const void*' } },
      destination,
    );
    this.#contexts = new GlesContexts(this.#print, destination);
    this.#programs = new GlesPrograms(
      this.#print,
      destination,
      () => this.#contexts.context,
      (call, changes) => this.#plain(call, changes),
    );
    this.#cases = { ...this.#contexts.cases, ...this.#programs.cases, ...this.#bufferCases(), ...this.#imageCases() };
  }

  write(given: Call): string[] {
    const call = given as GlesCall;
    const canonical = gles.canonical(call.name);
    const failed = call.name.startsWith('egl') ? !call.result : Boolean(given.args.error);
    if (failed || UNNEEDED.test(canonical)) return [];
    if (PASSIVE.has(canonical)) return asComment(call);
    const before = [
      ...this.#contexts.enter(call.thread),
      ...this.#generate(call),
      ...this.#clientArrays(given.args.clientArrays as GLClientArray[] | undefined),
    ];
    if (/^eglCreate.*Surface/.test(canonical))
      return [...before, this.#contexts.createSurface(call as Parameters<GlesContexts['createSurface']>[0])];
    const showsFrame = call.endsFrame && !/^(egl|carbonGlShow)/.test(call.name);
    return [
      ...before,
      ...(byCase(this.#cases, canonical, call) ?? [this.#general(call)]),
      ...(showsFrame ? [run('showTarget', `${call.frame}`)] : []),
    ];
  }

  #special(type: string, { offset, data, texture, renderbuffer }: Fields): Code | undefined {
    if (type === 'GLObject')
      return this.#print.handle(texture ? 'GLTexture' : 'GLRenderbuffer', texture ?? renderbuffer);
    if (type !== 'GLPointer' && type !== 'GLReadback') return undefined;
    return data ? this.#print.value('data', data) : offset ? `offset(${integerLiteral(offset)})` : 'nullptr';
  }

  #generate(call: Call): string[] {
    const made: string[] = [];
    const { context } = this.#contexts;
    forEachOutput(call, (id) => this.#owners.set(id, context));
    forEachInput(call, (id, type) => {
      if (call.name.startsWith('glDelete')) return void this.#owners.delete(id);
      if (this.#owners.has(id) || !GENERATED.test(type)) return;
      this.#owners.set(id, context);
      const generate = type === 'GLQuery' ? 'glGenQueries' : `glGen${type.slice('GL'.length)}s`;
      made.push(run(generate, '1', `&${this.#print.handle(type, id)}`));
    });
    return made;
  }

  #clientArrays(arrays: readonly GLClientArray[] | null | undefined): string[] {
    return (arrays ?? []).flatMap(({ attributes, data }) =>
      (attributes ?? []).map(({ index, size, type, normalized, integer, stride, offset }) => {
        const [before, after] = [[index, size].map(integerLiteral), [normalized, integer, stride].map(integerLiteral)];
        return run(
          'clientArray',
          ...before,
          this.#print.value('GLenum', type),
          ...after,
          this.#print.lasting(data),
          integerLiteral(offset),
        );
      }),
    );
  }

  #plain(call: Call, changes: Fields = {}): string {
    const expression = this.#print.call(call, gles.canonical(call.name), changes);
    const type = this.#print.resultOf(call);
    return gles.schema.type(type)?.kind === 'handle' && call.result
      ? assign(this.#print.handle(type, call.result), expression)
      : statement(expression);
  }

  #general(call: Call): string {
    const { name, args } = call;
    if (/^gl(Program)?Uniform/.test(name)) return this.#plain(call, { location: this.#programs.location(call) });
    if (name.startsWith('glEGLImageTarget'))
      return this.#plain(call, { image: new Computed(invoke('handleOf', this.#print.argument(call, 'image'))) });
    if (/Indirect/.test(name))
      return this.#plain(
        call,
        name.includes('Draw') ? { indirect: new Computed(`offset(${integerLiteral(args.indirect)})`) } : {},
      );
    // Memory from another API is not in the trace, but its contents are.
    const [, kind] = /^glTexStorageMem(.*)EXT$/.exec(name) ?? [];
    if (kind) return this.#without(call, `glTexStorage${kind}`, 'memory', 'offset');
    // A driver may copy all of the stated range, and a trace holds only the vertices that the indices reach.
    if (name.includes('DrawRange') && (args.clientArrays as unknown[] | null)?.length)
      return this.#without(call, name.replace('Range', ''), 'start', 'end');
    const source = /^gl(Compressed)?Tex(Sub)?Image/.test(name)
      ? ['pixels', 'data'].find((each) => (args[each] as Fields | undefined)?.data)
      : undefined;
    return this.#plain(
      call,
      source ? { [source]: new Computed(wrap('Tight(', this.#print.argument(call, source), ')')) } : {},
    );
  }

  #without(call: Call, name: string, ...dropped: string[]): string {
    const kept = this.inC.parameters[gles.canonical(call.name)].filter((parameter) => !dropped.includes(parameter));
    return run(name, ...kept.map((parameter) => this.#print.argument(call, parameter)));
  }

  /** Carbon's own commands may name an object that the current context cannot reach. */
  #reaching(id: number, code: Code, surface = 0): string {
    const owner = this.#owners.get(id);
    if (!surface && owner === this.#contexts.context) return statement(code);
    return statement(
      wrap(
        `Borrowed(${this.#print.handle('EGLContext', owner)}, ${this.#print.handle('EGLSurface', surface)}), `,
        code,
      ),
    );
  }

  #bufferCases(): Cases<GlesCall> {
    const print = this.#print;
    // New storage starts as zeros, as it did under the recorder.
    const orZeros = (data: unknown, size: bigint): unknown => data ?? new Computed(`zeros(${integerLiteral(size)})`);
    const waitFor = (call: Call, signalled: boolean): string[] =>
      signalled ? [run('waitForSync', print.argument(call, 'sync'))] : [];
    return {
      glBufferData: (call) => this.#plain(call, { data: orZeros(call.args.data, call.args.size) }),
      glBufferStorageEXT: (call) =>
        this.#plain(call, {
          data: orZeros(call.args.data, call.args.size),
          flags: call.args.flags | GL.GL_DYNAMIC_STORAGE_BIT_EXT | GL.GL_MAP_READ_BIT,
        }),
      glBufferStorageMemEXT: (call) =>
        run(
          'glBufferData',
          print.argument(call, 'target'),
          integerLiteral(call.args.size),
          `zeros(${call.args.size})`,
          'GL_DYNAMIC_DRAW',
        ),
      carbonGlWriteBuffer: (call) => {
        const { buffer, offset, runs, data } = call.args;
        const ranges = rangesOfRuns(Number(offset), runs, data?.size ?? 0).map(
          ({ begin, end }) => [begin, end - begin] as const,
        );
        return this.#reaching(
          buffer,
          invoke('writeBuffer', print.argument(call, 'buffer'), ...print.runs(ranges), print.argument(call, 'data')),
        );
      },
      carbonGlReadBuffer: (call) =>
        this.#reaching(
          call.args.buffer,
          invoke('readBuffer', ...['buffer', 'offset', 'size', 'hash'].map((name) => print.argument(call, name))),
        ),
      glClientWaitSync: (call) =>
        waitFor(call, call.result === GL.GL_ALREADY_SIGNALED || call.result === GL.GL_CONDITION_SATISFIED),
      glGetSynciv: (call) =>
        waitFor(call, call.args.pname === GL.GL_SYNC_STATUS && call.args.values?.[0] === GL.GL_SIGNALED),
    };
  }

  #imageCases(): Cases<GlesCall> {
    const print = this.#print;
    const read = (call: GlesCall<'glReadPixels' | 'glReadnPixels'>, hash: bigint | undefined): string => {
      if (hash === undefined) return this.#plain(call);
      const { width, height, format, type } = call.args;
      const region = ['x', 'y', 'width', 'height', 'format', 'type'].map((name) => print.argument(call, name));
      return run(
        'readPixels',
        ...region,
        integerLiteral(width * height * pixelSize(format, type)),
        integerLiteral(hash),
      );
    };
    return {
      glReadPixels: (call) => read(call, call.args.pixels.hash),
      glReadnPixels: (call) => read(call, call.args.data.hash),
      carbonGlShowTarget: (call) => run('showTarget', `${call.frame}`, print.argument(call, 'attachment')),
      carbonGlShowImage: ({ args, frame }) => {
        const { texture, renderbuffer, surface, target, level, layer } = args.place;
        const objects = [print.handle('GLTexture', texture), print.handle('GLRenderbuffer', renderbuffer)];
        const place = [...objects, print.value('GLenum', target), ...[level, layer].map(integerLiteral)];
        const show = surface
          ? invoke('showFrame', `${frame}`)
          : invoke('showImage', `${frame}`, new Group('{', place, '}'));
        return this.#reaching(texture || renderbuffer, show, surface);
      },
      carbonGlWriteImage: (call) => {
        const { texture, renderbuffer, surface, image, target, level, layer, width, height, internalformat } =
          call.args.place;
        const [size, pixels] = [[width, height].map(integerLiteral), print.argument(call, 'data')];
        if (image) return run('writeExternalImage', print.handle('EGLImage', image), ...size, pixels);
        const objects = [print.handle('GLTexture', texture), print.handle('GLRenderbuffer', renderbuffer)];
        const place = new Group(
          '{',
          [...objects, print.value('GLenum', target), ...[level, layer].map(integerLiteral), ...size],
          '}',
        );
        const formats = transferFormatOf(internalformat).map((each) => print.value('GLenum', each));
        return this.#reaching(texture || renderbuffer, invoke('writeImage', place, ...formats, pixels), surface);
      },
    };
  }
}
