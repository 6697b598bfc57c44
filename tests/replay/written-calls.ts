import { replay } from '@pvrcbn/native-capture/node';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { driverEnv } from '../support/index.js';

export const [INSTANCE, PHYSICAL, DEVICE, QUEUE, POOL] = [1, 2, 3, 4, 5];
/** The memory types of the device that the calls claim to come from. */
export const [LOCAL, COHERENT, CACHED] = [0, 1, 2];
const MEMORY_TYPES = [
  VK.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
  VK.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
  VK.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK.VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
];
const FAMILIES = [VK.VK_QUEUE_GRAPHICS_BIT | VK.VK_QUEUE_COMPUTE_BIT, VK.VK_QUEUE_COMPUTE_BIT];
const TRANSFERS = VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT;
const ALL_COMMANDS = VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

/** Vulkan calls written by hand, as if recorded on a device with three memory types and two queue families. */
export class WrittenCalls {
  readonly calls = [];
  #lastId = 100;
  #frame = 0;

  constructor(features = {}) {
    this.add('vkCreateInstance', { pCreateInfo: { pApplicationInfo: { apiVersion: 0x402000 } }, pInstance: INSTANCE });
    this.add('carbonDescribeDevice', {
      ...{ instance: INSTANCE, physicalDevice: PHYSICAL, queueFamilyCount: 2 },
      pProperties: { deviceName: 'Imaginary', apiVersion: 0x402000 },
      pMemoryProperties: { memoryTypeCount: 3, memoryTypes: MEMORY_TYPES.map((propertyFlags) => ({ propertyFlags })) },
      pQueueFamilies: FAMILIES.map((queueFlags) => ({ queueFlags, queueCount: 1 })),
    });
    const queues = [0, 1].map((queueFamilyIndex) => ({ queueFamilyIndex, queueCount: 1, pQueuePriorities: [1] }));
    this.add('vkCreateDevice', {
      ...{ physicalDevice: PHYSICAL, pDevice: DEVICE },
      pCreateInfo: { queueCreateInfoCount: 2, pQueueCreateInfos: queues, ...features },
    });
    this.onDevice('vkGetDeviceQueue', { pQueue: QUEUE });
    this.onDevice('vkCreateCommandPool', { pCreateInfo: {}, pCommandPool: POOL });
  }

  newId = () => ++this.#lastId;

  add(name, args, result?) {
    this.calls.push(vulkan.create(name, args, { number: this.calls.length, frame: this.#frame, result }));
  }

  endFrame() {
    this.calls.push(this.calls.pop().at({ endsFrame: true }));
    this.#frame++;
  }

  onDevice(name, args, result?) {
    this.add(name, { device: DEVICE, ...args }, result);
  }

  /** Calls `vkCreateTYPE`, and returns the id. */
  create(type, pCreateInfo) {
    const id = this.newId();
    this.onDevice(`vkCreate${type}`, { pCreateInfo, [`p${type}`]: id });
    return id;
  }

  memory(allocationSize, memoryTypeIndex = COHERENT, pNext = []) {
    const pMemory = this.newId();
    this.onDevice('vkAllocateMemory', { pAllocateInfo: { allocationSize, memoryTypeIndex, pNext }, pMemory });
    return pMemory;
  }

  buffer(memory, memoryOffset, size, usage = TRANSFERS) {
    const buffer = this.create('Buffer', { size, usage });
    this.onDevice('vkBindBufferMemory', { buffer, memory, memoryOffset });
    return buffer;
  }

  image(info, memory = this.memory(1 << 17, LOCAL)) {
    const plain = { imageType: VK.VK_IMAGE_TYPE_2D, mipLevels: 1, arrayLayers: 1, samples: 1, usage: TRANSFERS };
    const image = this.create('Image', { ...plain, extent: { width: 4, height: 4, depth: 1 }, ...info });
    this.onDevice('vkBindImageMemory', { image, memory });
    return image;
  }

  write(memory, offset, bytes) {
    this.onDevice('carbonWriteMemory', { memory, offset, dataSize: bytes.length, data: Uint8Array.from(bytes) });
  }

  fetch(memory, offset, size) {
    this.onDevice('carbonFetchMemory', { memory, offset, size });
  }

  /** Submits `[name, args]` pairs, and returns their command buffer. */
  submit(commands, { queue = QUEUE, commandPool = POOL } = {}) {
    const commandBuffer = this.newId();
    const pAllocateInfo = { commandPool, commandBufferCount: 1 };
    this.onDevice('vkAllocateCommandBuffers', { pAllocateInfo, pCommandBuffers: [commandBuffer] });
    for (const [name, args] of [['vkBeginCommandBuffer', { pBeginInfo: {} }], ...commands, ['vkEndCommandBuffer']]) {
      this.add(name, { commandBuffer, ...args });
    }
    const pSubmits = [{ commandBufferCount: 1, pCommandBuffers: [commandBuffer] }];
    this.add('vkQueueSubmit', { queue, submitCount: 1, pSubmits });
    return commandBuffer;
  }

  /** Likewise, and waits for them. */
  run(commands, { queue = QUEUE, commandPool = POOL } = {}) {
    const commandBuffer = this.submit(commands, { queue, commandPool });
    this.add('vkQueueWaitIdle', { queue });
    return commandBuffer;
  }

  /** Replays them, and gathers what they fetch and show. */
  async play({ driver = '1.3', env = {}, ...options } = {}) {
    const [fetched, pictures] = [[], []];
    const result = await replay(this.calls, {
      ...{ offscreen: true, validate: true, env: { ...driverEnv(driver), ...env }, ...options },
      onFetch: ({ bytes }) => fetched.push([...bytes]),
      onScreenshot: (picture) => pictures.push(picture),
    });
    return { ...result, fetched, pictures };
  }
}

export const wholeImage = (aspectMask = VK.VK_IMAGE_ASPECT_COLOR_BIT) => ({ aspectMask, levelCount: 1, layerCount: 1 });

export function imageBarrier(barrier) {
  const pImageMemoryBarriers = [{ subresourceRange: wholeImage(), newLayout: VK.VK_IMAGE_LAYOUT_GENERAL, ...barrier }];
  const stages = { srcStageMask: ALL_COMMANDS, dstStageMask: ALL_COMMANDS };
  return ['vkCmdPipelineBarrier', { ...stages, imageMemoryBarrierCount: 1, pImageMemoryBarriers }];
}

export const copyBuffer = (srcBuffer, dstBuffer, size) => [
  'vkCmdCopyBuffer',
  { srcBuffer, dstBuffer, regionCount: 1, pRegions: [{ size }] },
];
