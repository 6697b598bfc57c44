import { VK, type VkDeviceCreateInfo, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { callsBeside } from '../../../core/calls-beside.js';
import { linkOf, withLink } from '../../../model/vulkan/chain.js';
import type { StartEdit } from '../experiment.js';
import { BoundPipelines, mapPipelines } from './bound-pipelines.js';

const polygonMode = VK.VK_POLYGON_MODE_LINE;

function withLines(info: VkDeviceCreateInfo): object {
  const wanted = { fillModeNonSolid: 1 };
  return linkOf(info, 'VkPhysicalDeviceFeatures2')
    ? withLink(info, 'VkPhysicalDeviceFeatures2', ({ features }) => ({ features: { ...features, ...wanted } }))
    : { ...info, pEnabledFeatures: { ...info.pEnabledFeatures, ...wanted } };
}

export const vulkanWireframe: StartEdit = () => {
  const pipelines = new BoundPipelines();
  return (given) => {
    const call = given as VulkanCall;
    const commandBuffer = pipelines.observe(call);
    // A program that draws no lines need never have set their width.
    if (commandBuffer && pipelines.isDynamic(commandBuffer, VK.VK_DYNAMIC_STATE_LINE_WIDTH)) {
      return [call, callsBeside(vulkan, call)('vkCmdSetLineWidth', { commandBuffer, lineWidth: 1 })];
    }
    if (call.name === 'vkCreateDevice') return given.with({ pCreateInfo: withLines(call.args.pCreateInfo) });
    if (call.name === 'vkCmdSetPolygonModeEXT') return call.with({ polygonMode });
    return mapPipelines(call, (info) => ({
      ...info,
      pRasterizationState: info.pRasterizationState && { ...info.pRasterizationState, polygonMode, lineWidth: 1 },
    }));
  };
};
