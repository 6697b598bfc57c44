import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { LiveObjects } from '../live-objects.js';

/** The object with which those that a call hands out will die. */
function ownerIn(call: VulkanCall): number | undefined {
  if (call.name === 'vkAllocateCommandBuffers') return call.args.pAllocateInfo.commandPool;
  if (call.name === 'vkAllocateDescriptorSets') return call.args.pAllocateInfo.descriptorPool;
  if (call.name === 'vkGetSwapchainImagesKHR') return call.args.swapchain;
  return call.name === 'vkGetDeviceQueue' || call.name === 'vkGetDeviceQueue2' ? call.args.device : undefined;
}

/** Creates, names and destroys Vulkan's objects. */
export class Lifetimes {
  readonly #owned = new Map<number, Set<number>>();

  constructor(private readonly objects: LiveObjects) {}

  /** `call` is `given` under its canonical name. */
  observe(given: Call, call: VulkanCall): void {
    const owner = ownerIn(call);
    for (const id of this.objects.createOutputs(given))
      if (owner) this.#owned.set(owner, (this.#owned.get(owner) ?? new Set<number>()).add(id));
    const parameter = internalFacts.destroyed[call.name];
    const pool = (given.args.descriptorPool ?? given.args.commandPool) as number;
    for (const id of parameter ? [given.args[parameter] as number | number[]].flat() : []) {
      this.#owned.get(pool)?.delete(id);
      this.#destroy(id, given);
    }
    if (call.name === 'vkResetDescriptorPool') this.#destroyOwned(pool, given);
    else if (call.name === 'vkSetDebugUtilsObjectNameEXT')
      this.objects.rename(call.args.pNameInfo.objectHandle, call.args.pNameInfo.pObjectName);
  }

  #destroy(id: number, call: Call): void {
    this.objects.destroy(id, call);
    this.#destroyOwned(id, call);
  }

  #destroyOwned(owner: number, call: Call): void {
    const owned = this.#owned.get(owner) ?? [];
    this.#owned.delete(owner);
    for (const id of owned) this.#destroy(id, call);
  }
}
