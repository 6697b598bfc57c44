import type { Call } from '@pvrcbn/format';
import type { VkOffset3D } from '@pvrcbn/native-capture/vulkan';

/** The arguments that copies, blits, resolves and clears have in common, in their first and second forms. */
export interface Transfer {
  readonly srcImage?: number;
  readonly dstImage?: number;
  readonly srcBuffer?: number;
  readonly dstBuffer?: number;
  readonly pRegions?: readonly Region[] | null;
}

interface Layers {
  readonly mipLevel: number;
  readonly baseArrayLayer: number;
}

export interface Region {
  readonly imageOffset?: VkOffset3D;
  readonly dstOffset?: VkOffset3D;
  readonly dstOffsets?: readonly VkOffset3D[];
  readonly imageSubresource?: Layers;
  readonly dstSubresource?: Layers;
}

const TRANSFERS = /^vkCmd(Copy|Blit|Resolve|FillBuffer|UpdateBuffer|Clear\w+Image)/;

export function transferOf(call: Call): Transfer | undefined {
  if (!TRANSFERS.test(call.name)) return undefined;
  const fields = call.args;
  if (call.name.startsWith('vkCmdClear')) return { dstImage: fields.image as number };
  return (Object.entries(fields).find(([key]) => key.endsWith('Info'))?.[1] ?? fields) as Transfer;
}
