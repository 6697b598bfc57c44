import { type EGLConfigTraits, GL } from '@pvrcbn/native-capture/gles';
import type { Step } from '../step.js';
import { Image } from './image.js';
import { Level } from './level.js';

/** The indices of a surface's two buffers among its levels. */
export const COLOR_BUFFER = 0;
export const DEPTH_BUFFER = 1;

/** Formats that hold the buffers exactly, or 0. */
function formatsOf({ red, green, blue, alpha, depth, stencil, floating }: EGLConfigTraits): [number, number] {
  const color = floating
    ? GL.GL_RGBA32F
    : Math.max(red, green, blue, alpha) <= 8
      ? GL.GL_RGBA8
      : red === 10
        ? GL.GL_RGB10_A2
        : 0;
  if (stencil) return [color, depth === 24 ? GL.GL_DEPTH24_STENCIL8 : GL.GL_DEPTH_STENCIL];
  return [color, depth === 16 ? GL.GL_DEPTH_COMPONENT16 : depth === 24 ? GL.GL_DEPTH_COMPONENT24 : 0];
}

/**
 * A swap is taken to leave the buffers as they were. EGL does not promise that, but drivers do it and programs rely on
 * it, and a program that clears them has no history either way.
 */
export class Surface extends Image {
  display = 0;
  traits: EGLConfigTraits | null = null;
  isSrgb = false;
  /** The call that last made it current, through which a replay can reach it. */
  lastUse: Step | undefined;

  resize(step: Step, width: number, height: number): void {
    if (!this.traits) return;
    const [color, depth] = formatsOf(this.traits);
    const level = (format: number): Level =>
      new Level(this, { width, height, depth: 1, format, multisampled: (this.traits?.samples ?? 0) > 1 });
    const levels: [number, Level][] = [[COLOR_BUFFER, level(this.isSrgb ? GL.GL_SRGB8_ALPHA8 : color)]];
    if (this.traits.depth || this.traits.stencil) levels.push([DEPTH_BUFFER, level(depth)]);
    this.replaceStorage(step, levels);
  }
}
