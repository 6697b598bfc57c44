// No call sets a query's result, so a set-up gives the query a draw that comes to the same.
import { GL, gles } from '@pvrcbn/native-capture/gles';
import type { Cut } from '../../cut.js';
import type { Setup } from '../../setup.js';
import { MadeStep, type Step } from '../../step.js';
import type { Context } from '../context.js';
import { GeneratedEarly } from '../lifetimes.js';
import { COUNTING_TARGETS, type Query } from '../queries.js';
import type { World } from '../world.js';
import { AddedCalls } from './added-calls.js';
import type { Reading } from './reading.js';

const FRAGMENT_SHADER = '#version 300 es\nout lowp vec4 color;\nvoid main() { color = vec4(0); }';

function drawToCount(calls: AddedCalls, target: number, count: number): void {
  if (target === GL.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN) {
    const [buffer, capture] = [calls.generate('glGenBuffers'), GL.GL_TRANSFORM_FEEDBACK_BUFFER];
    calls.add('glBindBufferBase', { target: capture, buffer });
    calls.add('glBufferData', { target: capture, size: 4 * count, usage: GL.GL_STREAM_COPY });
    calls.add('glBeginTransformFeedback', { primitiveMode: GL.GL_POINTS });
    drawToCount(calls, GL.GL_PRIMITIVES_GENERATED, count);
    calls.add('glEndTransformFeedback', {});
    calls.add('glDeleteBuffers', { n: 1, buffers: [buffer] });
  } else if (target === GL.GL_PRIMITIVES_GENERATED) {
    calls.add('glEnable', { cap: GL.GL_RASTERIZER_DISCARD });
    calls.add('glDrawArrays', { mode: GL.GL_POINTS, count });
    calls.add('glDisable', { cap: GL.GL_RASTERIZER_DISCARD });
  } else calls.add('glDrawArrays', { mode: GL.GL_TRIANGLES, count: 3 });
}

/**
 * Contexts do not share queries, so these draws are made in the program's own, as soon as it is first current. All its
 * state is then known to be the initial one.
 */
export class QueryReadings {
  readonly #preparations = new Map<Context, Step>();

  constructor(
    private readonly world: World,
    private readonly cut: Cut,
  ) {}

  of(query: Query): Reading[] {
    const { context, target, ended, id } = query;
    if (!context || !ended || !COUNTING_TARGETS.includes(target)) return [];
    const restore = ([bytes]: readonly Uint8Array[]): Step => {
      const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
      const step = this.#step(context, 2, (calls) => {
        calls.setup.local(GeneratedEarly).ids.add(id);
        calls.add('glGenQueries', { n: 1, ids: [id] });
        calls.add('glBeginQuery', { target, id });
        if (count) drawToCount(calls, target, count);
        calls.add('glEndQuery', { target });
      });
      // History that is kept for other contents may use the query again, and must then go on to its real result.
      this.cut.restore(query.superseded, ended.result);
      if (query.begun) this.cut.restore(query.begun, ended.result);
      return count ? step.need(this.#preparation(context)) : step;
    };
    const fetches = [gles.create('carbonGlFetchQuery', { context: context.id, query: id })];
    return [{ history: [ended.available, ended.result], methods: [{ fetches, restore }] }];
  }

  /** Binds a program and a framebuffer of one pixel, which a later step deletes. */
  #preparation(context: Context): Step {
    const known = this.#preparations.get(context);
    if (known) return known;
    const made = new WeakMap<Setup, { program: number; framebuffer: number; renderbuffer: number }>();
    const emptyViewport = !context.firstUses[0].call?.args.draw;
    const [target, renderbuffertarget] = [GL.GL_FRAMEBUFFER, GL.GL_RENDERBUFFER];
    const prepare = this.#step(context, 1, (calls) => {
      const [framebuffer, renderbuffer] = [calls.generate('glGenFramebuffers'), calls.generate('glGenRenderbuffers')];
      const program = calls.link(FRAGMENT_SHADER, {}, true);
      made.set(calls.setup, { program, framebuffer, renderbuffer });
      calls.add('glUseProgram', { program });
      calls.add('glBindRenderbuffer', { target: renderbuffertarget, renderbuffer });
      calls.add('glRenderbufferStorage', {
        target: renderbuffertarget,
        internalformat: GL.GL_RGBA8,
        width: 1,
        height: 1,
      });
      calls.add('glBindFramebuffer', { target, framebuffer });
      const attachment = GL.GL_COLOR_ATTACHMENT0;
      calls.add('glFramebufferRenderbuffer', { target, attachment, renderbuffertarget, renderbuffer });
      if (emptyViewport) calls.add('glViewport', { width: 1, height: 1 });
    });
    const undo = this.#step(context, 3, (calls) => {
      const { program, framebuffer = 0, renderbuffer = 0 } = made.get(calls.setup) ?? {};
      if (emptyViewport) calls.add('glViewport', {});
      calls.add('glUseProgram', {});
      calls.add('glDeleteProgram', { program });
      calls.add('glDeleteFramebuffers', { n: 1, framebuffers: [framebuffer] });
      calls.add('glDeleteRenderbuffers', { n: 1, renderbuffers: [renderbuffer] });
    });
    this.cut.restore(prepare, undo);
    this.#preparations.set(context, prepare);
    return prepare;
  }

  /** @param rank Orders it among those that go between the context's first use and the next call. */
  #step({ firstUses: [first] }: Context, rank: 1 | 2 | 3, make: (calls: AddedCalls) => void): Step {
    const step = new MadeStep(this.world.tracker, (setup) => {
      const calls = new AddedCalls(setup, first.call?.thread ?? 0);
      make(calls);
      return calls.list;
    });
    step.order = first.order + rank / 4;
    return step.need(first);
  }
}
