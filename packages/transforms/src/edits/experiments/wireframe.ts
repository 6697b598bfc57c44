import type { Transform } from '../../transform.js';
import { experiment } from './experiment.js';
import { glesWireframe } from './gles/wireframe.js';
import { vulkanWireframe } from './vulkan/wireframe.js';

/**
 * Draws the edges of triangles and not their insides.
 *
 * @example
 * applyTransforms(trace.calls(), [wireframe()]);
 */
export function wireframe(): Transform {
  return experiment('wireframe', { vulkan: vulkanWireframe, gles: glesWireframe });
}
