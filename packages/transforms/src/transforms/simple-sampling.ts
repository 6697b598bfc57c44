import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesSimpleSampling } from './experiments/gles/simple-sampling.js';
import { vulkanSimpleSampling } from './experiments/vulkan/simple-sampling.js';

/**
 * Samples the nearest texel of the nearest level, with no anisotropy, which takes away the cost of filtering.
 *
 * @example
 * applyTransforms(trace.calls(), [simpleSampling()]);
 */
export function simpleSampling(): Transform {
  return experiment('simpleSampling', { vulkan: vulkanSimpleSampling, gles: glesSimpleSampling });
}
