import type { Transform } from '../../transform.js';
import { experiment } from './experiment.js';
import { glesSimpleSampling } from './gles/simple-sampling.js';
import { vulkanSimpleSampling } from './vulkan/simple-sampling.js';

/**
 * Samples the nearest texel of the nearest level, with no anisotropy, which takes away the cost of filtering.
 *
 * @example
 * applyTransforms(trace.calls(), [simpleSampling()]);
 */
export function simpleSampling(): Transform {
  return experiment('simpleSampling', { vulkan: vulkanSimpleSampling, gles: glesSimpleSampling });
}
