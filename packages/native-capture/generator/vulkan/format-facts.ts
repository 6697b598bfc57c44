import type { VulkanTables } from './tables.js';

interface AspectFacts {
  readonly aspect: number;
  readonly size: number;
  readonly width: number;
  readonly height: number;
  readonly divisors: readonly number[];
}

/** By format number: the texel block of each aspect, as a copy to a buffer lays it out. */
export function formatFacts({ formats, enums }: VulkanTables): Record<number, AspectFacts[]> {
  const bit = (name: string): number => Number(enums.VkImageAspectFlagBits.values[`VK_IMAGE_ASPECT_${name}_BIT`]);
  const texel = { width: 1, height: 1, divisors: [1, 1] };
  const aspectsOf = ({
    blockSize,
    blockExtent = [1, 1],
    depth,
    stencil,
    planes,
  }: (typeof formats)[string]): AspectFacts[] => {
    if (planes) {
      return planes.map(({ format, divisors }, at) => ({
        ...texel,
        aspect: bit(`PLANE_${at}`),
        size: formats[format].blockSize,
        divisors,
      }));
    }
    if (!depth && !stencil)
      return [{ ...texel, aspect: bit('COLOR'), size: blockSize, width: blockExtent[0], height: blockExtent[1] }];
    return [
      ...(depth ? [{ ...texel, aspect: bit('DEPTH'), size: depth === 16 ? 2 : 4 }] : []),
      ...(stencil ? [{ ...texel, aspect: bit('STENCIL'), size: 1 }] : []),
    ];
  };
  const known = Object.entries(formats).filter(([name]) => name in enums.VkFormat.values);
  return Object.fromEntries(known.map(([name, format]) => [enums.VkFormat.values[name], aspectsOf(format)]));
}
