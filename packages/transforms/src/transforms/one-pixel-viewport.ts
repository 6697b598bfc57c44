import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesOnePixelViewport } from './experiments/gles/one-pixel-viewport.js';
import { vulkanOnePixelViewport } from './experiments/vulkan/one-pixel-viewport.js';

/**
 * Shrinks every viewport to one pixel, which takes away nearly all fragment work.
 *
 * @example
 * applyTransforms(trace.calls(), [onePixelViewport()]);
 */
export function onePixelViewport(): Transform {
  return experiment('onePixelViewport', { vulkan: vulkanOnePixelViewport, gles: glesOnePixelViewport });
}
