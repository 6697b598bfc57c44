import { GL, type GLImagePlace, type GlesCall } from '@pvrcbn/native-capture/gles';
import type { Context } from './contexts.js';

export type Texture = Pick<GLImagePlace, 'target' | 'width' | 'height' | 'internalformat'>;

/** Follows the size of each texture, and what is attached to each framebuffer. */
export class GlesImages {
  /** Their first level. */
  readonly textures = new Map<number, Texture>();
  /** From each attachment point to a texture or renderbuffer. */
  readonly framebuffers = new Map<number, Map<number, number>>();

  run(call: GlesCall, context: Context): void {
    if (/^gl(Compressed|Copy)?Tex(Image|Storage)/.test(call.name)) {
      const { target, width, height, internalformat, level } = (call as GlesCall<'glTexImage2D'>).args;
      const first = target === GL.GL_TEXTURE_CUBE_MAP ? GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
      if (!level) this.textures.set(context.texture(target), { target: first, width, height, internalformat });
    } else if (/^glFramebuffer(Texture|Renderbuffer)/.test(call.name)) {
      const { target, attachment, ...named } = (call as GlesCall<'glFramebufferTexture' | 'glFramebufferRenderbuffer'>)
        .args;
      const object = 'texture' in named ? named.texture : named.renderbuffer;
      const point = attachment === GL.GL_DEPTH_STENCIL_ATTACHMENT ? GL.GL_DEPTH_ATTACHMENT : attachment;
      const attached = this.framebuffers.get(context.framebuffer(target)) ?? new Map();
      if (object) attached.set(point, object);
      else attached.delete(point);
      this.framebuffers.set(context.framebuffer(target), attached);
    } else if (call.name === 'glDeleteTextures') {
      for (const texture of call.args.textures ?? []) this.textures.delete(texture);
    } else if (call.name === 'glDeleteFramebuffers') {
      for (const framebuffer of call.args.framebuffers ?? []) this.framebuffers.delete(framebuffer);
    }
  }

  /** What a framebuffer draws to, with the colours first. Framebuffer 0 draws to the context's surface. */
  attachments(framebuffer: number, { surface }: Context): { role: string; point: number; object: number }[] {
    const window: [number, number][] = surface ? [[GL.GL_COLOR_ATTACHMENT0, surface]] : [];
    return [...(framebuffer ? (this.framebuffers.get(framebuffer) ?? []) : window)]
      .filter(([point]) => point !== GL.GL_STENCIL_ATTACHMENT)
      .sort(([a], [b]) => a - b)
      .map(([point, object]) => ({
        point,
        object,
        role: point === GL.GL_DEPTH_ATTACHMENT ? 'depth' : `colour${point - GL.GL_COLOR_ATTACHMENT0}`,
      }));
  }
}
