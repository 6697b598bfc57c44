import type { Call } from '@pvrcbn/format';
import type { VkDependencyInfo, VkImageSubresourceRange, VkOffset3D } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../../model/vulkan/canonical.js';
import { linkOf } from '../../../model/vulkan/chain.js';
import { type Region, type Transfer, transferOf } from '../../../model/vulkan/transfers.js';
import type { StartEdit } from '../experiment.js';
import { shrinkableImages } from './shrinkable-images.js';

const TEXEL = { width: 1, height: 1, depth: 1 };
const atOrigin = ({ x, y, z }: VkOffset3D): boolean => !x && !y && !z;
const firstLevel = (range: VkImageSubresourceRange) => (range.baseMipLevel ? [] : [{ ...range, levelCount: 1 }]);

/** The part of a region that reaches the first texel. */
function firstTexel(region: Region): object[] {
  const { imageSubresource, dstSubresource, imageOffset, dstOffset } = region;
  if ((imageSubresource ?? dstSubresource)?.mipLevel) return [];
  if (imageOffset) return atOrigin(imageOffset) ? [{ ...region, imageExtent: TEXEL }] : [];
  if (dstOffset) return atOrigin(dstOffset) ? [{ ...region, extent: TEXEL }] : [];
  return [{ ...region, dstOffsets: [{}, { x: 1, y: 1, z: 1 }] }];
}

function shrinkTransfer(call: Call, transfer: Transfer): Call | [] {
  const pRegions = transfer.srcImage === transfer.dstImage ? [] : (transfer.pRegions?.flatMap(firstTexel) ?? []);
  if (!pRegions.length) return [];
  const changed = { ...transfer, regionCount: pRegions.length, pRegions };
  const info = Object.keys(call.args).find((key) => call.args[key] === transfer);
  return call.with(info ? { [info]: changed } : changed);
}

type Barriers<Each> = { readonly pImageMemoryBarriers: readonly Each[] | null };
type OnImage = { readonly image: number; readonly subresourceRange: VkImageSubresourceRange };

export const vulkanMinimalTextures: StartEdit = async ({ calls, signal, report }) => {
  const small = await shrinkableImages(calls, signal);
  report.textures = small.size;
  const touches = ({ pImageMemoryBarriers }: Barriers<OnImage>) =>
    pImageMemoryBarriers?.some(({ image }) => small.has(image));
  const shrinkRanges = (list: readonly OnImage[] | null): OnImage[] =>
    (list ?? []).flatMap((each) =>
      small.has(each.image)
        ? firstLevel(each.subresourceRange).map((subresourceRange) => ({ ...each, subresourceRange }))
        : each,
    );
  const shrinkBarriers = (holder: Barriers<OnImage>) => {
    const pImageMemoryBarriers = shrinkRanges(holder.pImageMemoryBarriers);
    return { ...holder, imageMemoryBarrierCount: pImageMemoryBarriers.length, pImageMemoryBarriers };
  };
  return (given) => {
    const call = canonical(given);
    switch (call.name) {
      case 'vkCreateImage':
        if (!small.has(call.args.pImage ?? 0)) return undefined;
        return given.with({ pCreateInfo: { ...call.args.pCreateInfo, extent: TEXEL, mipLevels: 1 } });
      case 'vkAllocateMemory': {
        const info = call.args.pAllocateInfo;
        const dedicated = linkOf(info, 'VkMemoryDedicatedAllocateInfo');
        // A dedicated allocation would have to shrink with its image.
        if (!dedicated || !small.has(dedicated.image)) return undefined;
        return given.with({ pAllocateInfo: { ...info, pNext: info.pNext.filter((link) => link !== dedicated) } });
      }
      case 'vkGetImageSubresourceLayout':
      case 'vkGetImageSubresourceLayout2':
        // The player would move the rows that the host wrote to where the smaller image has them.
        return small.has(call.args.image) ? [] : undefined;
      case 'vkCreateImageView':
        if (!small.has(call.args.pCreateInfo.image)) return undefined;
        return given.with({ pCreateInfo: shrinkRanges([call.args.pCreateInfo])[0] });
      case 'vkCmdPipelineBarrier':
      case 'vkCmdWaitEvents':
        return touches(call.args) ? given.with(shrinkBarriers(call.args)) : undefined;
      case 'vkCmdPipelineBarrier2':
      case 'vkCmdSetEvent2':
        return touches(call.args.pDependencyInfo)
          ? given.with({ pDependencyInfo: shrinkBarriers(call.args.pDependencyInfo) })
          : undefined;
      case 'vkCmdWaitEvents2': {
        const infos: readonly VkDependencyInfo[] = call.args.pDependencyInfos ?? [];
        return infos.some(touches) ? given.with({ pDependencyInfos: infos.map(shrinkBarriers) }) : undefined;
      }
      case 'vkTransitionImageLayout': {
        const pTransitions = shrinkRanges(call.args.pTransitions);
        return pTransitions.length ? given.with({ transitionCount: pTransitions.length, pTransitions }) : [];
      }
      case 'vkCmdClearColorImage': {
        if (!small.has(call.args.image)) return undefined;
        const pRanges = call.args.pRanges?.flatMap(firstLevel) ?? [];
        return pRanges.length ? given.with({ rangeCount: pRanges.length, pRanges }) : [];
      }
      default: {
        const transfer = transferOf(call);
        return transfer && small.has(transfer.dstImage ?? 0) ? shrinkTransfer(given, transfer) : undefined;
      }
    }
  };
};
