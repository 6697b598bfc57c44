import { names } from '../names.js';
import type { Declaration, VulkanTables } from './tables.js';

/** Answered by the loader or the layer itself, and never recorded. */
export const UNRECORDED = names(`
  vkGetInstanceProcAddr vkGetDeviceProcAddr vkEnumerateInstanceVersion vkEnumerateInstanceExtensionProperties
  vkEnumerateInstanceLayerProperties vkEnumerateDeviceLayerProperties`);

/** Their effects can reach other threads before they return, so they take their place in the order on entry. */
export const NUMBERED_ON_ENTRY = names(`
  vkQueueSubmit vkQueueSubmit2 vkQueueBindSparse vkQueuePresentKHR vkSetEvent vkSignalSemaphore`);

/** Programs make these by the million, so all of their encoding is inlined. Doing so for the rest would slow the build. */
export const HOT =
  /^vkCmd(Draw(Indexed)?|Dispatch|Bind(Pipeline|DescriptorSets|VertexBuffers2?|IndexBuffer)|PushConstants|Set(Scissor|Viewport))$/;

/** They may block until another thread acts. */
export const WAITING = names(`
  vkWaitForFences vkWaitSemaphores vkWaitForPresentKHR vkQueueWaitIdle vkDeviceWaitIdle vkAcquireNextImageKHR
  vkAcquireNextImage2KHR vkGetQueryPoolResults`);

/** They write their outputs even when they fail. */
export const PARTIAL = names('vkCreateGraphicsPipelines vkCreateComputePipelines vkCreateShadersEXT');

/** Their handles die with a pool, unseen, so a value that comes back is a new object. */
export const POOLED = names('vkAllocateCommandBuffers vkAllocateDescriptorSets');

/** The recorder's hand-written cases, by level. generated/vulkan/hooks.h declares them. */
export const RECORDER = {
  before: names(`
    vkQueueSubmit vkQueueSubmit2 vkQueueBindSparse vkSetEvent vkSignalSemaphore vkFlushMappedMemoryRanges vkUnmapMemory
    vkUnmapMemory2 vkFreeMemory vkDestroyBuffer vkDestroyImage vkDestroySwapchainKHR vkCopyMemoryToImage
    vkCopyImageToMemory vkCopyImageToImage vkDestroyInstance vkQueuePresentKHR vkDestroySemaphore vkDestroyFence
    vkGetFenceFdKHR vkResetDescriptorPool vkFreeDescriptorSets vkDestroyDescriptorPool`),
  after: names(`
    vkDestroyInstance vkDestroyDevice vkAllocateCommandBuffers vkCreateRenderPass vkCreateRenderPass2
    vkCreateDescriptorUpdateTemplate vkCreateGraphicsPipelines vkCreateImage vkCreateSemaphore vkMapMemory vkMapMemory2
    vkBindBufferMemory vkBindBufferMemory2 vkBindImageMemory vkBindImageMemory2 vkGetBufferDeviceAddress
    vkInvalidateMappedMemoryRanges vkQueueWaitIdle vkDeviceWaitIdle vkWaitForFences vkGetFenceStatus vkResetFences
    vkWaitSemaphores vkGetSemaphoreCounterValue vkGetEventStatus vkGetQueryPoolResults vkWaitForPresentKHR
    vkGetSwapchainImagesKHR vkCopyMemoryToImage vkCopyImageToMemory vkCopyImageToImage vkGetMemoryFdKHR
    vkCreateSwapchainKHR vkCreateSharedSwapchainsKHR vkGetDeviceQueue vkGetDeviceQueue2 vkGetShaderBinaryDataEXT
    vkQueueSubmit vkQueueSubmit2 vkCreateFence vkAcquireNextImageKHR vkAcquireNextImage2KHR vkGetSemaphoreFdKHR
    vkImportSemaphoreFdKHR vkGetFenceFdKHR vkImportFenceFdKHR vkCreateDescriptorPool`),
  instead: names(`
    vkEnumerateDeviceExtensionProperties vkGetPhysicalDeviceProperties vkGetPhysicalDeviceProperties2
    vkGetPhysicalDeviceFeatures vkGetPhysicalDeviceFeatures2 vkGetPhysicalDeviceMemoryProperties
    vkGetPhysicalDeviceMemoryProperties2 vkGetPhysicalDeviceFormatProperties vkGetPhysicalDeviceFormatProperties2
    vkGetPhysicalDeviceImageFormatProperties vkGetPhysicalDeviceImageFormatProperties2
    vkGetPhysicalDeviceSparseImageFormatProperties vkGetPhysicalDeviceSparseImageFormatProperties2
    vkGetBufferMemoryRequirements vkGetBufferMemoryRequirements2 vkGetDeviceBufferMemoryRequirements
    vkGetImageMemoryRequirements vkGetImageMemoryRequirements2 vkGetDeviceImageMemoryRequirements
    vkGetMemoryHostPointerPropertiesEXT vkGetMemoryFdPropertiesKHR vkMapMemory vkMapMemory2 vkUnmapMemory
    vkUnmapMemory2 vkCreateImage vkCreateImageView vkCreateSwapchainKHR vkCreateShadersEXT vkQueueWaitIdle
    vkWaitForFences vkGetFenceStatus vkWaitSemaphores vkGetSemaphoreCounterValue vkAllocateDescriptorSets`),
  whole: names('vkCreateInstance vkCreateDevice vkAllocateMemory vkCreateBuffer'),
};

/** The recorder also writes these on its own account, in place of synchronisation that a replay could not repeat. */
export const STAND_INS = names('vkQueueSubmit vkQueueWaitIdle vkWaitForFences vkResetFences');

function command(...params: string[]): VulkanTables['commands'][string] {
  const declare = (text: string): Declaration => {
    const [, type, star, name, length] = /^(\w+)(\*?) (\w+)(?:\[(\w+)\])?$/.exec(text) ?? [];
    return { name, type, ...(star && { pointers: 1, const: true }), ...(length && { length: [length] }) };
  };
  return { result: 'void', params: params.map(declare) };
}

const range = ['VkDevice device', 'VkDeviceMemory memory', 'VkDeviceSize offset'];

/** Carbon's own commands, for what a program does without a call. docs/vulkan.md describes them. */
export const OWN_COMMANDS: VulkanTables['commands'] = {
  carbonDescribeDevice: command(
    'VkInstance instance',
    'VkPhysicalDevice physicalDevice',
    'VkPhysicalDeviceProperties* pProperties',
    'VkPhysicalDeviceMemoryProperties* pMemoryProperties',
    'uint32_t queueFamilyCount',
    'VkQueueFamilyProperties* pQueueFamilies[queueFamilyCount]',
  ),
  carbonDescribeImage: command('VkDevice device', 'VkImage image', 'VkMemoryRequirements* pMemoryRequirements'),
  carbonWriteMemory: command(...range, 'uint32_t runsSize', 'void* runs', 'uint32_t dataSize', 'void* data[dataSize]'),
  carbonReadMemory: command(...range, 'VkDeviceSize size', 'uint64_t hash'),
  carbonReadHostCopy: command('VkDevice device', 'uint32_t region', 'uint64_t hash'),
  carbonFetchMemory: command(...range, 'VkDeviceSize size'),
  carbonShowImage: command(
    'VkQueue queue',
    'VkImage image',
    'VkImageLayout layout',
    'VkFormat format',
    'VkSampleCountFlagBits samples',
    'VkExtent2D extent',
    'uint32_t mipLevel',
    'uint32_t arrayLayer',
  ),
};
