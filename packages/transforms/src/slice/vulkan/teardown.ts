import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { type Commands, vulkan } from '@pvrcbn/native-capture/vulkan';
import { Image } from './image.js';
import { Device, type VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';

function destroyCall({ type, id, parent }: VulkanObject): Call[] {
  const name = type === 'VkDeviceMemory' ? 'vkFreeMemory' : type.replace(/^Vk/, 'vkDestroy');
  if (!Object.hasOwn(internalFacts.destroyed, name)) return [];
  const owner =
    type === 'VkInstance' || type === 'VkDevice'
      ? {}
      : { [parent instanceof Device ? 'device' : 'instance']: parent?.id };
  return [vulkan.create(name as keyof Commands, { ...owner, [internalFacts.destroyed[name]]: id })];
}

/** Waits for the devices, then destroys objects in the order given. Those that die with a parent are left to it. */
export function teardown(state: VulkanState, objects: readonly VulkanObject[]): Call[] {
  return [
    ...state.all(Device).map(({ id }) => vulkan.create('vkDeviceWaitIdle', { device: id })),
    ...objects.filter((object) => !(object instanceof Image && object.presentable)).flatMap(destroyCall),
  ];
}
