import type { Call } from '@pvrcbn/format';
import { GL, type GlesCall } from '@pvrcbn/native-capture/gles';
import { succeeded } from './calls.js';

/** A cube map's faces are bound as one. */
const bindingTarget = (target: number): number =>
  target >= GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z
    ? GL.GL_TEXTURE_CUBE_MAP
    : target;

/** The part of a context's state that edits need. */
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
  /** By vertex array. */
  readonly #elements = new Map<number, number>();

  buffer(target: number): number {
    return (
      (target === GL.GL_ELEMENT_ARRAY_BUFFER ? this.#elements.get(this.vertexArray) : this.#buffers.get(target)) ?? 0
    );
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
        this.textures.set(
          this.unit,
          (this.textures.get(this.unit) ?? new Map()).set(call.args.target, call.args.texture),
        );
        break;
      case 'glBindBuffer':
      case 'glBindBufferBase':
      case 'glBindBufferRange':
        if (call.args.target === GL.GL_ELEMENT_ARRAY_BUFFER) this.#elements.set(this.vertexArray, call.args.buffer);
        else this.#buffers.set(call.args.target, call.args.buffer);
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
        break;
      case 'glDeleteTextures':
        for (const unit of this.textures.values()) unbind(unit, call.args.textures);
        for (const [unit, { texture }] of this.images)
          if (call.args.textures?.includes(texture)) this.images.delete(unit);
        break;
      case 'glDeleteBuffers':
        unbind(this.#buffers, call.args.buffers);
        if (call.args.buffers?.includes(this.buffer(GL.GL_ELEMENT_ARRAY_BUFFER)))
          this.#elements.delete(this.vertexArray);
        break;
    }
  }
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

  /** Returns the call under its core name with its context, unless it failed or has none. */
  observe(given: Call): { call: GlesCall; context: Context } | undefined {
    const call = succeeded(given);
    if (call?.name === 'eglMakeCurrent' && call.args.ctx) {
      const context = this.all.get(call.args.ctx) ?? new Context();
      context.surface = call.args.draw;
      this.all.set(call.args.ctx, context);
      this.#current.set(given.thread, context);
    } else if (call?.name === 'eglMakeCurrent' || call?.name === 'eglReleaseThread') this.#current.delete(given.thread);
    const context = this.of(given);
    if (!call || !context) return undefined;
    context.run(call);
    return { call, context };
  }
}
