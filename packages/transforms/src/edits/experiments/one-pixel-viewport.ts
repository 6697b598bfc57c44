import type { Transform } from '../../transform.js';
import { experiment } from './experiment.js';
import { glesOnePixelViewport } from './gles/one-pixel-viewport.js';
import { vulkanOnePixelViewport } from './vulkan/one-pixel-viewport.js';

/**
 * Shrinks every viewport to one pixel, which takes away nearly all fragment work.
 *
 * @example
 * applyTransforms(trace.calls(), [onePixelViewport()]);
 */
export function onePixelViewport(): Transform {
  return experiment('onePixelViewport', { vulkan: vulkanOnePixelViewport, gles: glesOnePixelViewport });
}
