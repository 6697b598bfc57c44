import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesOverdraw } from './experiments/gles/overdraw.js';
import { vulkanOverdraw } from './experiments/vulkan/overdraw.js';

/** What one fragment adds. Red is full after 4, green after 11 and blue after 32. */
const LAYER = [64 / 255, 24 / 255, 8 / 255, 1];

/**
 * Shows how many fragments reach each pixel of a target in a frame, from black through red and yellow to white. In an
 * 8-bit target that is not sRGB, the count is the blue channel divided by 8.
 *
 * @example
 * applyTransforms(trace.calls(), [overdraw()]);
 */
export function overdraw(): Transform {
  return experiment('overdraw', {
    vulkan: (context) => vulkanOverdraw(context, LAYER),
    gles: (context) => glesOverdraw(context, LAYER),
  });
}
