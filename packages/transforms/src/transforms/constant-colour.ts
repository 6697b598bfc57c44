import { UsageError } from '@pvrcbn/format';
import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { glesConstantColour } from './experiments/gles/constant-colour.js';
import { vulkanConstantColour } from './experiments/vulkan/constant-colour.js';

export interface ConstantColourOptions {
  /** `RRGGBB` in hexadecimal. The default is magenta. */
  readonly colour?: string;
}

/**
 * Has every fragment shader write one opaque colour and do nothing else, which takes away the cost of shading.
 *
 * @example
 * constantColour({ colour: '00ff00' });
 */
export function constantColour({ colour = 'ff00ff' }: ConstantColourOptions = {}): Transform {
  const channels = /^#?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/i.exec(colour)?.slice(1);
  if (!channels)
    throw new UsageError(`${JSON.stringify(colour)} is not a colour: give six hexadecimal digits, such as ff00ff`);
  const rgba = [...channels.map((digits) => Number.parseInt(digits, 16) / 255), 1];
  return experiment('constantColour', {
    vulkan: (context) => vulkanConstantColour(context, rgba),
    gles: (context) => glesConstantColour(context, rgba),
  });
}
