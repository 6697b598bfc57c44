import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { fullBarrier } from './barriers.js';
import type { Device } from './objects.js';
import { OwnObjects } from './own-objects.js';
import { StandInTexture } from './stand-in-texture.js';

export interface QueueId {
  readonly id: number;
  readonly family: number;
}

/** What added commands have to work with. */
export interface Staging {
  readonly commandBuffer: number;
  readonly buffer: number;
  /** These last until the command buffer has run. */
  readonly objects: OwnObjects;
}

/** Sizes are multiples of this, so that no driver asks for more memory than the buffer's size. */
const GRAIN = 2 ** 16;
const MAPPABLE = VK.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

/** The objects with which added work runs on one device: a command buffer for each queue family, and one staging buffer. */
export class StagingContext {
  staging: { readonly buffer: number; readonly memory: number; readonly size: number } | undefined;
  readonly #pools = new Map<number, { commandPool: number; commandBuffer: number }>();
  #ownQueue: QueueId | undefined;
  #standIn: StandInTexture | undefined;
  readonly #objects: OwnObjects;

  constructor(
    readonly device: Device,
    private readonly freshId: () => number,
  ) {
    this.#objects = new OwnObjects(device, freshId);
  }

  stagingFor(commandBuffer: number): Staging {
    return { commandBuffer, buffer: this.staging?.buffer ?? 0, objects: this.#objects };
  }

  /** For a device of which the program has not yet asked for a queue. */
  *ownQueue(): Generator<Call, QueueId> {
    if (this.#ownQueue) return this.#ownQueue;
    this.#ownQueue = { id: this.freshId(), family: this.device.info.pQueueCreateInfos?.[0].queueFamilyIndex ?? 0 };
    const { id, family } = this.#ownQueue;
    yield vulkan.create('vkGetDeviceQueue', { device: this.device.id, queueFamilyIndex: family, pQueue: id });
    return this.#ownQueue;
  }

  *standIn(): Generator<Call, StandInTexture> {
    if (this.#standIn) return this.#standIn;
    this.#standIn = new StandInTexture(this.device, this.freshId);
    yield* this.#standIn.create();
    return this.#standIn;
  }

  /** Makes the staging buffer hold `wanted` bytes. It grows by doubling, as far as `budget`. */
  *reserve(wanted: number, budget: number): Iterable<Call> {
    const old = this.staging?.size ?? 0;
    if (wanted <= old) return;
    yield* this.#destroyStaging();
    const size = Math.ceil(Math.max(wanted, Math.min(budget, 2 * old)) / GRAIN) * GRAIN;
    const [device, buffer, memory] = [this.device.id, this.freshId(), this.freshId()];
    const usage =
      VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
    const memoryTypeIndex = this.device.memoryTypeWith(MAPPABLE);
    yield vulkan.create('vkCreateBuffer', { device, pCreateInfo: { size, usage }, pBuffer: buffer });
    yield vulkan.create('vkAllocateMemory', {
      device,
      pAllocateInfo: { allocationSize: size, memoryTypeIndex },
      pMemory: memory,
    });
    yield vulkan.create('vkBindBufferMemory', { device, buffer, memory });
    this.staging = { buffer, memory, size };
  }

  /** Records commands, submits them and waits. */
  *run(queue: QueueId, commands: (commandBuffer: number) => Iterable<Call>): Iterable<Call> {
    const device = this.device.id;
    const known = this.#pools.get(queue.family);
    const { commandPool, commandBuffer } = known ?? { commandPool: this.freshId(), commandBuffer: this.freshId() };
    if (!known) {
      this.#pools.set(queue.family, { commandPool, commandBuffer });
      const pCreateInfo = { flags: VK.VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queueFamilyIndex: queue.family };
      yield vulkan.create('vkCreateCommandPool', { device, pCreateInfo, pCommandPool: commandPool });
      const pAllocateInfo = { commandPool, commandBufferCount: 1 };
      yield vulkan.create('vkAllocateCommandBuffers', { device, pAllocateInfo, pCommandBuffers: [commandBuffer] });
    }
    yield vulkan.create('vkBeginCommandBuffer', {
      commandBuffer,
      pBeginInfo: { flags: VK.VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT },
    });
    for (const command of commands(commandBuffer)) {
      yield* this.#objects.takeCreations();
      yield command;
    }
    yield fullBarrier(commandBuffer);
    yield vulkan.create('vkEndCommandBuffer', { commandBuffer });
    const pSubmits = [{ commandBufferCount: 1, pCommandBuffers: [commandBuffer] }];
    yield vulkan.create('vkQueueSubmit', { queue: queue.id, submitCount: 1, pSubmits });
    yield vulkan.create('vkQueueWaitIdle', { queue: queue.id });
    yield* this.#objects.takeDestructions();
  }

  *destroy(): Iterable<Call> {
    yield* this.#destroyStaging();
    for (const { commandPool } of this.#pools.values())
      yield vulkan.create('vkDestroyCommandPool', { device: this.device.id, commandPool });
    this.#pools.clear();
    yield* this.#standIn?.destroy() ?? [];
    this.#standIn = undefined;
  }

  *#destroyStaging(): Iterable<Call> {
    if (!this.staging) return;
    const { buffer, memory } = this.staging;
    this.staging = undefined;
    yield vulkan.create('vkDestroyBuffer', { device: this.device.id, buffer });
    yield vulkan.create('vkFreeMemory', { device: this.device.id, memory });
  }
}

export const DEFAULT_STAGING_BUDGET = 64 * 2 ** 20;

/** The next staging offset that suits texel blocks of any size, and keeps 8-byte addresses aligned. */
export const stagingOffset = (used: number, phase = 0): number => Math.ceil(used / 96) * 96 + phase;
