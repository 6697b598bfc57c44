import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';

/** A replay leaves these out too, but later calls use the handles that they give. */
const GIVES_HANDLES = /^vkEnumeratePhysicalDevice(s|Groups)$|Display/;

const QUERIES = new Set(
  internalFacts.passive.filter((name) => /^vk(Get|Enumerate)/.test(name) && !GIVES_HANDLES.test(name)),
);

export function isVulkanQuery(call: Call): boolean {
  const name = vulkan.canonical(call.name);
  if (name === 'vkGetFenceStatus') return call.result === VK.VK_NOT_READY;
  if (name === 'vkWaitForFences' || name === 'vkWaitSemaphores') return call.result === VK.VK_TIMEOUT;
  return QUERIES.has(name);
}
