import { names } from '../names.js';

/** The player's hand-written cases. generated/vulkan/overrides.h declares them. */
export const REPLAYED_BY_HAND = names(`
  vkCreateInstance vkDestroyInstance vkCreateDevice vkDestroyDevice vkGetDeviceQueue vkGetDeviceQueue2
  vkAllocateMemory vkFreeMemory vkCreateBuffer vkDestroyBuffer vkGetBufferDeviceAddress vkCreateImage vkBindImageMemory2
  vkGetFenceStatus vkWaitForFences vkGetSemaphoreCounterValue vkWaitSemaphores vkGetEventStatus vkGetQueryPoolResults
  vkQueueWaitIdle vkDeviceWaitIdle vkCreateQueryPool vkCreateDescriptorUpdateTemplate vkCreateGraphicsPipelines
  vkCreateComputePipelines vkCreateSwapchainKHR vkCreateSharedSwapchainsKHR vkDestroySwapchainKHR
  vkGetSwapchainImagesKHR vkAcquireNextImageKHR vkAcquireNextImage2KHR vkQueuePresentKHR vkSetDebugUtilsObjectNameEXT
  vkSetDebugUtilsObjectTagEXT vkSetPrivateData vkCopyImageToMemory carbonDescribeDevice carbonWriteMemory
  carbonReadMemory carbonReadHostCopy carbonFetchMemory carbonShowImage vkDestroyImage vkCreateImageView
  vkBindBufferMemory vkBindBufferMemory2 vkBindImageMemory vkGetImageSubresourceLayout vkGetImageSubresourceLayout2
  vkCreateCommandPool vkResetDescriptorPool vkDestroyQueryPool vkDestroyDescriptorUpdateTemplate vkSetEvent
  vkWaitForPresentKHR vkDestroySurfaceKHR vkCreateSemaphore vkDestroySemaphore vkSignalSemaphore vkResetFences
  vkDestroyFence carbonDescribeImage vkCreateFence vkResetEvent vkDestroyEvent vkCmdResetEvent vkCmdResetEvent2
  vkCmdWaitEvents vkCmdWaitEvents2 vkCmdResetQueryPool vkResetQueryPool`);

/** Left out of a replay though they are not plain queries, and why. */
export const NOT_REPLAYED: Record<string, ReadonlySet<string>> = {
  'the player keeps memory mapped and flushed': names(`
    vkMapMemory vkMapMemory2 vkUnmapMemory vkUnmapMemory2 vkFlushMappedMemoryRanges vkInvalidateMappedMemoryRanges`),
  'the recorder has stored ordinary signals and waits in its place': names('vkImportSemaphoreFdKHR vkImportFenceFdKHR'),
  'the display is virtual': names(`
    vkReleaseDisplayEXT vkAcquireXlibDisplayEXT vkAcquireDrmDisplayEXT vkSetHdrMetadataEXT
    vkSetLocalDimmingAMD vkReleaseSwapchainImagesEXT vkAntiLagUpdateAMD`),
  "it serves the program's own debugging": names(`
    vkDestroyDebugReportCallbackEXT vkDebugReportMessageEXT vkDestroyDebugUtilsMessengerEXT
    vkSubmitDebugUtilsMessageEXT vkDebugMarkerSetObjectNameEXT vkDebugMarkerSetObjectTagEXT
    vkCmdDebugMarkerBeginEXT vkCmdDebugMarkerEndEXT vkCmdDebugMarkerInsertEXT`),
};

/** Objects that the player does not ask the driver for. Their id serves as their handle. */
export const VIRTUAL_HANDLES = names(`
  VkPhysicalDevice VkSurfaceKHR VkSwapchainKHR VkDisplayKHR VkDisplayModeKHR VkDebugReportCallbackEXT
  VkDebugUtilsMessengerEXT`);
