import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesWireframe } from './experiments/gles/wireframe.js';
import { vulkanWireframe } from './experiments/vulkan/wireframe.js';

/**
 * Draws the edges of triangles and not their insides.
 *
 * @example
 * applyTransforms(trace.calls(), [wireframe()]);
 */
export function wireframe(): Transform {
  return experiment('wireframe', { vulkan: vulkanWireframe, gles: glesWireframe });
}
