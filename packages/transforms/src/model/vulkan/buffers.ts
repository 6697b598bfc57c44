import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from './chain.js';

/** Follows the sizes of allocations, buffer views, and the buffers that shaders can reach by address. */
export class Buffers {
  readonly allocationSizes = new Map<number, number>();
  /** From each view to its buffer. */
  readonly views = new Map<number, number>();
  readonly addressed = new Set<number>();

  forget(id: number): void {
    this.allocationSizes.delete(id);
    this.views.delete(id);
    this.addressed.delete(id);
  }

  observe(call: VulkanCall): void {
    if (call.name === 'vkAllocateMemory')
      this.allocationSizes.set(call.args.pMemory ?? 0, Number(call.args.pAllocateInfo.allocationSize));
    if (call.name === 'vkCreateBufferView') this.views.set(call.args.pView ?? 0, call.args.pCreateInfo.buffer);
    if (call.name !== 'vkCreateBuffer' || !call.args.pBuffer) return;
    const { pCreateInfo } = call.args;
    const usage = linkOf(pCreateInfo, 'VkBufferUsageFlags2CreateInfo')?.usage ?? BigInt(pCreateInfo.usage);
    if (usage & BigInt(VK.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)) this.addressed.add(call.args.pBuffer);
  }
}
