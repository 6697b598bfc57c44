import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesMinimalTextures } from './experiments/gles/minimal-textures.js';
import { vulkanMinimalTextures } from './experiments/vulkan/minimal-textures.js';

/**
 * Shrinks each texture to its first texel, which takes away the cost of fetching. Textures that are drawn to, stored to
 * or copied from keep their size.
 *
 * @example
 * applyTransforms(trace.calls(), [minimalTextures()]);
 */
export function minimalTextures(): Transform {
  return experiment('minimalTextures', { vulkan: vulkanMinimalTextures, gles: glesMinimalTextures });
}
