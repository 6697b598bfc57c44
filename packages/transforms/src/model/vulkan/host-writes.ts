import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { decodeRuns } from '../../core/packed-runs.js';
import type { HostWrites } from '../host-write.js';

export const vulkanHostWrites: HostWrites = (object) => (given) => {
  const call = given as VulkanCall;
  if (call.name === 'vkAllocateMemory' && call.args.pMemory === object) {
    return { size: Number(call.args.pAllocateInfo.allocationSize) };
  }
  if (call.name !== 'carbonWriteMemory' || call.args.memory !== object) return undefined;
  const { offset, runs, data } = call.args;
  return { runs: async () => (data ? decodeRuns({ offset: Number(offset), runs, data: await data.read() }) : []) };
};
