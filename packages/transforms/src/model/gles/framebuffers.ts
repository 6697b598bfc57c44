import { GL, type GlesCall } from '@pvrcbn/native-capture/gles';
import type { Context } from './contexts.js';

/** Follows what is attached to each framebuffer. */
export class Framebuffers {
  /** From each attachment point to a texture or renderbuffer. */
  readonly #attached = new Map<number, Map<number, number>>();

  run(call: GlesCall, context: Context): void {
    if (/^glFramebuffer(Texture|Renderbuffer)/.test(call.name)) {
      const { target, attachment, ...named } = (call as GlesCall<'glFramebufferTexture' | 'glFramebufferRenderbuffer'>)
        .args;
      const object = 'texture' in named ? named.texture : named.renderbuffer;
      const point = attachment === GL.GL_DEPTH_STENCIL_ATTACHMENT ? GL.GL_DEPTH_ATTACHMENT : attachment;
      const attached = this.#attached.get(context.framebuffer(target)) ?? new Map();
      if (object) attached.set(point, object);
      else attached.delete(point);
      this.#attached.set(context.framebuffer(target), attached);
    }
  }

  forget(id: number): void {
    this.#attached.delete(id);
  }

  /** What a framebuffer draws to, with the colours first. Framebuffer 0 draws to the context's surface. */
  attachments(framebuffer: number, { surface }: Context): { role: string; point: number; object: number }[] {
    const window: [number, number][] = surface ? [[GL.GL_COLOR_ATTACHMENT0, surface]] : [];
    return [...(framebuffer ? (this.#attached.get(framebuffer) ?? []) : window)]
      .filter(([point]) => point !== GL.GL_STENCIL_ATTACHMENT)
      .sort(([a], [b]) => a - b)
      .map(([point, object]) => ({
        point,
        object,
        role: point === GL.GL_DEPTH_ATTACHMENT ? 'depth' : `colour${point - GL.GL_COLOR_ATTACHMENT0}`,
      }));
  }
}
