import type { Call, Input } from '@pvrcbn/format';
import { VK, type VkImageMemoryBarrier, vulkan } from '@pvrcbn/native-capture/vulkan';
import { ALL_BITS } from './all-bits.js';
import type { Image, Layouts } from './image.js';

export type ImageBarrier = Input<VkImageMemoryBarrier>;

const ACCESS = {
  srcAccessMask: VK.VK_ACCESS_MEMORY_WRITE_BIT,
  dstAccessMask: VK.VK_ACCESS_MEMORY_READ_BIT | VK.VK_ACCESS_MEMORY_WRITE_BIT,
};

/** No barrier can lead to these. */
export const isInitial = (layout: number): boolean =>
  layout === VK.VK_IMAGE_LAYOUT_UNDEFINED || layout === VK.VK_IMAGE_LAYOUT_PREINITIALIZED;

/** The transitions from one set of layouts to another. A subresource whose goal is an initial layout stays as it is. */
export function transitions(image: Image, from: Layouts, to: Layouts): ImageBarrier[] {
  const { mipLevels, arrayLayers } = image.info;
  const runs = new Map<string, { aspectMask: number; mip: number; layer: number; layers: number; at: number }>();
  for (let at = 0, layers = 1; at < to.length; at += layers) {
    const same = (other: number): boolean => from[other] === from[at] && to[other] === to[at];
    for (layers = 1; (at + layers) % arrayLayers && same(at + layers); ) layers++;
    if (from[at] === to[at] || isInitial(to[at])) continue;
    const { block, mip, layer } = image.partAt(at);
    // Depth and stencil must move together unless the program has parted them.
    const key = [mip, layer, layers, from[at], to[at]].join();
    runs.set(key, { aspectMask: (runs.get(key)?.aspectMask ?? 0) | block.aspect, mip, layer, layers, at });
  }
  const joined = image.planar && !image.disjoint;
  const all = [...runs.values()];
  const uniform = all.length === mipLevels && from.every((layout, at) => layout === from[0] && to[at] === to[0]);
  const solid = image.info.imageType === VK.VK_IMAGE_TYPE_3D;
  return (uniform ? all.slice(0, 1) : all).map(({ aspectMask, mip, layer, layers, at }) => ({
    ...ACCESS,
    oldLayout: from[at],
    newLayout: to[at],
    srcQueueFamilyIndex: ALL_BITS,
    dstQueueFamilyIndex: ALL_BITS,
    image: image.id,
    subresourceRange: {
      aspectMask: joined ? VK.VK_IMAGE_ASPECT_COLOR_BIT : aspectMask,
      baseMipLevel: mip,
      levelCount: uniform ? mipLevels : 1,
      baseArrayLayer: layer,
      layerCount: solid ? ALL_BITS : layers,
    },
  }));
}

/** Orders all earlier work before all later work, and before the host's reads. */
export function fullBarrier(commandBuffer: number, images: readonly ImageBarrier[] = []): Call {
  return vulkan.create('vkCmdPipelineBarrier', {
    commandBuffer,
    srcStageMask: VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
    dstStageMask: VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK.VK_PIPELINE_STAGE_HOST_BIT,
    memoryBarrierCount: 1,
    pMemoryBarriers: [{ ...ACCESS, dstAccessMask: ACCESS.dstAccessMask | VK.VK_ACCESS_HOST_READ_BIT }],
    imageMemoryBarrierCount: images.length,
    pImageMemoryBarriers: images.length ? images : null,
  });
}
