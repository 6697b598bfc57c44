import type { Call } from '@pvrcbn/format';
import { type VkBindSparseInfo, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Setup } from '../state/setup.js';
import type { Step } from '../state/step.js';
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
