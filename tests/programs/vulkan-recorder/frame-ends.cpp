#include "framework/framework.h"

// Each round has a boundary that does not end a frame, one that does, and two waits for the queue.
CASE("frame-boundaries", "") {
  VkPhysicalDeviceFrameBoundaryFeaturesEXT feature{S_TYPE(PHYSICAL_DEVICE_FRAME_BOUNDARY_FEATURES_EXT),
                                                   .frameBoundary = true};
  const Gpu gpu({.extensions = {"VK_EXT_frame_boundary"}, .features = &feature, .window = false});
  feature.frameBoundary = false;
  VkPhysicalDeviceFeatures2 features{S_TYPE(PHYSICAL_DEVICE_FEATURES_2), .pNext = &feature};
  vkGetPhysicalDeviceFeatures2(gpu.physical, &features);
  expect(feature.frameBoundary, "the extension is offered without its feature");

  const Kernel kernel(gpu);
  const Buffer data(gpu, pattern(1));
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  const Commands work(gpu);
  kernel.dispatch(work.begin(), set, 1);
  work.end();
  for (uint32_t frame : frames()) {
    for (const VkFrameBoundaryFlagsEXT flags : {0, int(VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT)}) {
      const VkFrameBoundaryEXT boundary{S_TYPE(FRAME_BOUNDARY_EXT), .flags = flags, .frameID = frame};
      const VkSubmitInfo batch{S_TYPE(SUBMIT_INFO), .pNext = &boundary, .commandBufferCount = 1,
                               .pCommandBuffers = work.address()};
      CHECK(vkQueueSubmit(gpu.queue, 1, &batch, nullptr));
      CHECK(vkQueueWaitIdle(gpu.queue));
    }
  }
}

// Each round has one submit, in either spelling, a wait that times out, and one that succeeds.
CASE("submit-and-wait", "") {
  const VkPhysicalDeviceSynchronization2Features feature{S_TYPE(PHYSICAL_DEVICE_SYNCHRONIZATION_2_FEATURES),
                                                         .synchronization2 = true};
  const Gpu gpu({.features = &feature, .window = false});
  const Kernel kernel(gpu);
  const Buffer data(gpu, pattern(1));
  const Commands work(gpu);
  kernel.dispatch(work.begin(), kernel.set({storage(data), storage(data)}), 1);
  work.end();
  const auto fence = makeFence(gpu);
  const VkCommandBufferSubmitInfo commands{S_TYPE(COMMAND_BUFFER_SUBMIT_INFO), .commandBuffer = work};
  const VkSubmitInfo2 batch{S_TYPE(SUBMIT_INFO_2), .commandBufferInfoCount = 1, .pCommandBufferInfos = &commands};
  for (uint32_t frame : frames()) {
    expect(vkWaitForFences(gpu, 1, fence.address(), true, 0) == VK_TIMEOUT, "the fence is signalled too early");
    if (frame % 2)
      CHECK(vkQueueSubmit2(gpu.queue, 1, &batch, fence));
    else
      submit(gpu, {.commands = work, .fence = fence});
    waitAndReset(gpu, fence);
  }
}
