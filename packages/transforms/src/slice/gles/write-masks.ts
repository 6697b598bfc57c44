// What the scissor and the write masks let a draw, a clear or a blit change.
import { GL } from '@pvrcbn/native-capture/gles';
import type { Context } from './context.js';
import { isEnabled, valuesOf } from './fixed-state.js';
import type { Rectangle, Target } from './framebuffers.js';

const { GL_DEPTH_ATTACHMENT: DEPTH, GL_STENCIL_ATTACHMENT: STENCIL } = GL;

export const intersect = (a: Rectangle, b: Rectangle): Rectangle => [
  Math.max(a[0], b[0]),
  Math.max(a[1], b[1]),
  Math.min(a[2], b[2]),
  Math.min(a[3], b[3]),
];
export const isFlipped = ({ framebuffer }: Target): boolean =>
  Boolean(framebuffer.state.get(GL.GL_FRAMEBUFFER_FLIP_Y_MESA));

/** The area that a call may write, and whether nothing keeps it from all of that. */
export function writableArea(context: Context, target: Target): { area: Rectangle; exact: boolean } {
  const whole: Rectangle = [0, 0, target.width, target.height];
  const windowed = valuesOf(context, 'windowRectangles', [0])?.[0] === 1;
  const scissors = isEnabled(context, GL.GL_SCISSOR_TEST);
  if (scissors === false) return { area: whole, exact: !windowed };
  const [x, y, width, height] = (scissors && !isFlipped(target) && valuesOf(context, 'scissor', [])) || [];
  return x === undefined
    ? { area: whole, exact: false }
    : { area: intersect(whole, [x, y, x + width, y + height]), exact: !windowed };
}

/** How much of an attachment's texels the write masks let through. */
export function maskOf(context: Context, point: number): 'all' | 'some' | 'none' {
  const mask =
    point === DEPTH
      ? valuesOf(context, 'depthMask', [1])
      : point === STENCIL
        ? valuesOf(context, 'stencilMask', [255])
        : valuesOf(context, 'colorMask', [1]);
  if (mask?.every((bits) => bits === 0)) return 'none';
  return mask?.every((bits) => (point === STENCIL ? (bits & 255) === 255 : bits !== 0)) ? 'all' : 'some';
}
