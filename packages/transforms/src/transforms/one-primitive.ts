import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesOnePrimitive } from './experiments/gles/one-primitive.js';
import { vulkanOnePrimitive } from './experiments/vulkan/one-primitive.js';

/**
 * Has each draw make only its first primitive, which takes away nearly all vertex work.
 *
 * @example
 * applyTransforms(trace.calls(), [onePrimitive()]);
 */
export function onePrimitive(): Transform {
  return experiment('onePrimitive', { vulkan: vulkanOnePrimitive, gles: glesOnePrimitive });
}
