import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../../model/vulkan/canonical.js';
import type { StartEdit } from '../experiment.js';
import { BoundPipelines, runsGraphics } from './bound-pipelines.js';

/** The vertices of one primitive, by `VkPrimitiveTopology`. A patch's are set apart. */
const VERTICES = [1, 2, 2, 3, 3, 3, 4, 4, 6, 6];

export const vulkanOnePrimitive: StartEdit = ({ warn }) => {
  const pipelines = new BoundPipelines();
  const topologies = new Map<number, number>();
  const patchSizes = new Map<number, number>();
  const verticesIn = (buffer: number): number => {
    const topology = pipelines.isDynamic(buffer, VK.VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY)
      ? topologies.get(buffer)
      : pipelines.find(buffer, (info) => info.pInputAssemblyState?.topology);
    const patchSize = pipelines.isDynamic(buffer, VK.VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT)
      ? patchSizes.get(buffer)
      : pipelines.find(buffer, (info) => info.pTessellationState?.patchControlPoints);
    return VERTICES[topology ?? VK.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST] ?? patchSize ?? 3;
  };
  return (given) => {
    pipelines.observe(given);
    const set = canonical(given);
    if (set.name === 'vkCmdSetPrimitiveTopology') topologies.set(set.args.commandBuffer, set.args.primitiveTopology);
    if (set.name === 'vkCmdSetPatchControlPointsEXT')
      patchSizes.set(set.args.commandBuffer, set.args.patchControlPoints);
    if (!runsGraphics(given)) return undefined;
    const call = given as VulkanCall;
    const few = (count: number): number => Math.min(count, verticesIn(given.args.commandBuffer as number));
    const one = (key: string): object => ({ [key]: Math.min(1, given.args[key] as number) });
    switch (call.name) {
      case 'vkCmdDraw':
        return call.with({ ...one('instanceCount'), vertexCount: few(call.args.vertexCount) });
      case 'vkCmdDrawIndexed':
        return call.with({ ...one('instanceCount'), indexCount: few(call.args.indexCount) });
      case 'vkCmdDrawMultiEXT': {
        const pVertexInfo = call.args.pVertexInfo?.map((draw) => ({ ...draw, vertexCount: few(draw.vertexCount) }));
        return call.with({ ...one('instanceCount'), pVertexInfo });
      }
      case 'vkCmdDrawMultiIndexedEXT': {
        const pIndexInfo = call.args.pIndexInfo?.map((draw) => ({ ...draw, indexCount: few(draw.indexCount) }));
        return call.with({ ...one('instanceCount'), pIndexInfo });
      }
      default:
        warn(`${call.name} is unchanged, since the device decides how much it draws`);
        return undefined;
    }
  };
};
