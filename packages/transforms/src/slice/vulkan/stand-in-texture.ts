import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Device } from './objects.js';

/** Room for one texel, however a driver pads it. */
const MEMORY_SIZE = 2 ** 16;

/**
 * Takes the place of a destroyed sampler or texture in a descriptor. No shader may use such an entry, but lavapipe 22
 * reads every sampler of a bound set, and crashes on one that was never written. The set-up ends by destroying these
 * objects, which leaves the entry stale, as the program had it.
 */
export class StandInTexture {
  readonly sampler: number;
  readonly view: number;
  readonly #image: number;
  readonly #memory: number;

  constructor(
    private readonly device: Device,
    freshId: () => number,
  ) {
    [this.sampler, this.view, this.#image, this.#memory] = [freshId(), freshId(), freshId(), freshId()];
  }

  *create(): Iterable<Call> {
    const [device, image, memory, format] = [this.device.id, this.#image, this.#memory, VK.VK_FORMAT_R8G8B8A8_UNORM];
    const memoryTypeIndex = this.device.memoryTypeWith(VK.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    const shape = { extent: { width: 1, height: 1, depth: 1 }, mipLevels: 1, arrayLayers: 1, samples: 1 };
    const subresourceRange = { aspectMask: VK.VK_IMAGE_ASPECT_COLOR_BIT, levelCount: 1, layerCount: 1 };
    yield vulkan.create('vkCreateSampler', { device, pCreateInfo: {}, pSampler: this.sampler });
    yield vulkan.create('vkCreateImage', {
      device,
      pCreateInfo: { imageType: VK.VK_IMAGE_TYPE_2D, format, ...shape, usage: VK.VK_IMAGE_USAGE_SAMPLED_BIT },
      pImage: image,
    });
    yield vulkan.create('vkAllocateMemory', {
      device,
      pAllocateInfo: { allocationSize: MEMORY_SIZE, memoryTypeIndex },
      pMemory: memory,
    });
    yield vulkan.create('vkBindImageMemory', { device, image, memory });
    yield vulkan.create('vkCreateImageView', {
      device,
      pCreateInfo: { image, viewType: VK.VK_IMAGE_VIEW_TYPE_2D, format, subresourceRange },
      pView: this.view,
    });
  }

  *destroy(): Iterable<Call> {
    const device = this.device.id;
    yield vulkan.create('vkDestroySampler', { device, sampler: this.sampler });
    yield vulkan.create('vkDestroyImageView', { device, imageView: this.view });
    yield vulkan.create('vkDestroyImage', { device, image: this.#image });
    yield vulkan.create('vkFreeMemory', { device, memory: this.#memory });
  }
}
