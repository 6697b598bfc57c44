import type { Call } from '@pvrcbn/format';
import { GL, type GlesCall } from '@pvrcbn/native-capture/gles';
import { VertexArray } from './vertex-array.js';

/** A cube map's faces are bound as one. */
const bindingTarget = (target: number): number =>
  target >= GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z
    ? GL.GL_TEXTURE_CUBE_MAP
    : target;

/** What one context has bound. */
export class Context {
  surface = 0;
  program = 0;
  pipeline = 0;
  unit = 0;
  vertexArray = 0;
  renderbuffer = 0;
  feedback = 0;
  drawFramebuffer = 0;
  readFramebuffer = 0;
  patchVertices = 3;
  readonly enabled = new Set<number>();
  /** By unit, then by target. */
  readonly textures = new Map<number, Map<number, number>>();
  /** By image unit. */
  readonly images = new Map<number, GlesCall<'glBindImageTexture'>['args']>();
  readonly #buffers = new Map<number, number>();
  /** By unit. */
  readonly samplers = new Map<number, number>();
  /** The open debug groups. */
  readonly labels: string[] = [];
  /** By target, then by index. */
  readonly #indexed = new Map<number, Map<number, number>>();
  readonly #vertexArrays = new Map<number, VertexArray>();
  readonly #feedbacks = new Map<number, { capturing: boolean; readonly buffers: Map<number, number> }>();

  /** The bound vertex array. */
  get vertices(): VertexArray {
    return entryOf(this.#vertexArrays, this.vertexArray, () => new VertexArray());
  }

  get #feedback(): { capturing: boolean; readonly buffers: Map<number, number> } {
    return entryOf(this.#feedbacks, this.feedback, () => ({ capturing: false, buffers: new Map() }));
  }

  buffer(target: number): number {
    return target === GL.GL_ELEMENT_ARRAY_BUFFER ? this.vertices.elements : (this.#buffers.get(target) ?? 0);
  }

  indexedBuffer(target: number, index: number): number {
    return this.#indexedAt(target).get(index) ?? 0;
  }

  /** The buffers that a draw would write its vertices to, by index. */
  capturedBuffers(): ReadonlyMap<number, number> {
    return this.#feedback.capturing ? this.#feedback.buffers : new Map();
  }

  #indexedAt(target: number): Map<number, number> {
    if (target === GL.GL_TRANSFORM_FEEDBACK_BUFFER) return this.#feedback.buffers;
    return entryOf(this.#indexed, target, () => new Map());
  }

  texture(target: number, unit = this.unit): number {
    return this.textures.get(unit)?.get(bindingTarget(target)) ?? 0;
  }

  framebuffer(target: number): number {
    return target === GL.GL_READ_FRAMEBUFFER ? this.readFramebuffer : this.drawFramebuffer;
  }

  run(call: GlesCall): void {
    switch (call.name) {
      case 'glUseProgram':
        this.program = call.args.program;
        break;
      case 'glBindProgramPipeline':
        this.pipeline = call.args.pipeline;
        break;
      case 'glActiveTexture':
        this.unit = call.args.texture - GL.GL_TEXTURE0;
        break;
      case 'glBindTexture':
        entryOf(this.textures, this.unit, () => new Map()).set(call.args.target, call.args.texture);
        break;
      case 'glBindSampler':
        this.samplers.set(call.args.unit, call.args.sampler);
        break;
      case 'glBindBuffer':
      case 'glBindBufferBase':
      case 'glBindBufferRange':
        if (call.args.target === GL.GL_ELEMENT_ARRAY_BUFFER) this.vertices.elements = call.args.buffer;
        else this.#buffers.set(call.args.target, call.args.buffer);
        if (call.name !== 'glBindBuffer') this.#indexedAt(call.args.target).set(call.args.index, call.args.buffer);
        break;
      case 'glBindImageTexture':
        this.images.set(call.args.unit, call.args);
        break;
      case 'glBindVertexArray':
        this.vertexArray = call.args.array;
        break;
      case 'glBindTransformFeedback':
        this.feedback = call.args.id;
        break;
      case 'glBeginTransformFeedback':
      case 'glResumeTransformFeedback':
        this.#feedback.capturing = true;
        break;
      case 'glEndTransformFeedback':
      case 'glPauseTransformFeedback':
        this.#feedback.capturing = false;
        break;
      case 'glPushDebugGroup':
        this.labels.push(call.args.message ?? '');
        break;
      case 'glPopDebugGroup':
        this.labels.pop();
        break;
      case 'glBindRenderbuffer':
        this.renderbuffer = call.args.renderbuffer;
        break;
      case 'glBindFramebuffer':
        if (call.args.target !== GL.GL_READ_FRAMEBUFFER) this.drawFramebuffer = call.args.framebuffer;
        if (call.args.target !== GL.GL_DRAW_FRAMEBUFFER) this.readFramebuffer = call.args.framebuffer;
        break;
      case 'glEnable':
        this.enabled.add(call.args.cap);
        break;
      case 'glDisable':
        this.enabled.delete(call.args.cap);
        break;
      case 'glPatchParameteri':
        this.patchVertices = call.args.value;
        break;
      case 'glDeleteFramebuffers':
        if (call.args.framebuffers?.includes(this.drawFramebuffer)) this.drawFramebuffer = 0;
        if (call.args.framebuffers?.includes(this.readFramebuffer)) this.readFramebuffer = 0;
        break;
      case 'glDeleteVertexArrays':
        if (call.args.arrays?.includes(this.vertexArray)) this.vertexArray = 0;
        for (const id of call.args.arrays ?? []) if (id) this.#vertexArrays.delete(id);
        break;
      case 'glDeleteTransformFeedbacks':
        if (call.args.ids?.includes(this.feedback)) this.feedback = 0;
        for (const id of call.args.ids ?? []) if (id) this.#feedbacks.delete(id);
        break;
      case 'glDeleteSamplers':
        unbind(this.samplers, call.args.samplers);
        break;
      case 'glDeleteTextures':
        for (const unit of this.textures.values()) unbind(unit, call.args.textures);
        for (const [unit, { texture }] of this.images)
          if (call.args.textures?.includes(texture)) this.images.delete(unit);
        break;
      case 'glDeleteBuffers':
        for (const bindings of [
          this.#buffers,
          this.vertices.buffers,
          this.#feedback.buffers,
          ...this.#indexed.values(),
        ])
          unbind(bindings, call.args.buffers);
        if (call.args.buffers?.includes(this.vertices.elements)) this.vertices.elements = 0;
        break;
      default:
        if (call.name.includes('Vertex')) this.vertices.run(call, this.buffer(GL.GL_ARRAY_BUFFER));
    }
  }
}

function entryOf<Value>(map: Map<number, Value>, key: number, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

function unbind(bindings: Map<number, number>, deleted: readonly number[] | null): void {
  for (const [target, object] of bindings) if (deleted?.includes(object)) bindings.delete(target);
}

/** Follows which context each thread has current, and what it has bound. */
export class Contexts {
  readonly all = new Map<number, Context>();
  readonly #current = new Map<number, Context>();

  of({ thread }: Call): Context | undefined {
    return this.#current.get(thread);
  }

  /** Give it the calls that succeeded, under their core names. Returns the thread's context after the call. */
  observe(call: GlesCall, thread: number): Context | undefined {
    if (call.name === 'eglMakeCurrent' && call.args.ctx) {
      const context = entryOf(this.all, call.args.ctx, () => new Context());
      context.surface = call.args.draw;
      this.#current.set(thread, context);
    } else if (call.name === 'eglMakeCurrent' || call.name === 'eglReleaseThread') this.#current.delete(thread);
    const context = this.#current.get(thread);
    context?.run(call);
    return context;
  }
}
