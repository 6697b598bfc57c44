import type { Transform } from '../../transform.js';
import { experiment } from './experiment.js';
import { glesOnePrimitive } from './gles/one-primitive.js';
import { vulkanOnePrimitive } from './vulkan/one-primitive.js';

/**
 * Has each draw make only its first primitive, which takes away nearly all vertex work.
 *
 * @example
 * applyTransforms(trace.calls(), [onePrimitive()]);
 */
export function onePrimitive(): Transform {
  return experiment('onePrimitive', { vulkan: vulkanOnePrimitive, gles: glesOnePrimitive });
}
