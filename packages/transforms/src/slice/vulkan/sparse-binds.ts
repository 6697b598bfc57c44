import type { Call } from '@pvrcbn/format';
import { VK, type VkBindSparseInfo, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Setup } from '../setup.js';
import type { Step } from '../step.js';
import { Image } from './image.js';
import { Buffer, Memory } from './memory.js';
import { AfterWork } from './setup-writer.js';
import type { VulkanState } from './state.js';

class SparseBind extends AfterWork {
  override async *write(setup: Setup): AsyncIterable<Call> {
    yield* super.write(setup);
    yield vulkan.create('vkQueueWaitIdle', { queue: this.call?.args.queue as number });
  }
}

/**
 * Whether a batch only gives memory to images that no earlier work can have used. It then need not wait for its turn on
 * a blocked queue, and stays ahead of the images' views, as the validation layer demands.
 */
export function bindsFirstMemory(state: VulkanState, info: VkBindSparseInfo): boolean {
  const isUnusable = (image: Image | undefined): boolean =>
    !!image?.sparse &&
    !(image.info.flags & VK.VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) &&
    ![...image.sparse.opaqueBinds()].length;
  const binds = info.pImageOpaqueBinds ?? [];
  return (
    !info.bufferBindCount && !info.imageBindCount && binds.every(({ image }) => isUnusable(state.find(image, Image)))
  );
}

/** Applies one batch of sparse binds. Work needs those that it went through, and a set-up those still in force. */
export function bindSparse(state: VulkanState, queue: number, info: VkBindSparseInfo): void {
  const { tracker } = state;
  const stepOf = (part: Partial<VkBindSparseInfo>): Step => {
    const call = vulkan.create('vkQueueBindSparse', { queue, bindInfoCount: 1, pBindInfo: [part] });
    return tracker.run(tracker.needHandles(new SparseBind(tracker, call), call));
  };
  for (const binds of info.pBufferBinds ?? []) {
    const [buffer, step] = [state.find(binds.buffer, Buffer), stepOf({ bufferBindCount: 1, pBufferBinds: [binds] })];
    for (const { resourceOffset, size, memory: id, memoryOffset } of binds.pBinds ?? []) {
      const memory = state.find(id, Memory);
      buffer?.bound.set(Number(resourceOffset), Number(size), memory, Number(memoryOffset), step);
      memory?.device.bufferTypes.add(memory.typeIndex);
    }
  }
  for (const binds of info.pImageOpaqueBinds ?? []) {
    const sparse = state.find(binds.image, Image)?.sparse;
    const step = stepOf({ imageOpaqueBindCount: 1, pImageOpaqueBinds: [binds] });
    for (const bind of binds.pBinds ?? []) sparse?.bindOpaque(bind, state.find(bind.memory, Memory), step);
  }
  for (const binds of info.pImageBinds ?? []) {
    const [sparse, step] = [
      state.find(binds.image, Image)?.sparse,
      stepOf({ imageBindCount: 1, pImageBinds: [binds] }),
    ];
    for (const bind of binds.pBinds ?? []) sparse?.bindBlocks(bind, state.find(bind.memory, Memory), step);
  }
}
