// What a program attaches to objects and commands for its own use.
#include "framework/framework.h"

// A name's handle is a plain integer. The queue's label opens in one frame and closes in the next.
static void nameAndLabel(bool labelsSpanCommandBuffers) {
  Tally tally({.instanceExtensions = {"VK_EXT_debug_utils"}});
  const Gpu& gpu = tally.gpu;
#define INSTANCE_PROC(name) reinterpret_cast<PFN_##name>(vkGetInstanceProcAddr(gpu.instance, #name))
  uint32_t messages = 0;
  const VkDebugUtilsMessengerCreateInfoEXT listener{
      S_TYPE(DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT), .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
      .pfnUserCallback = [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* count) -> VkBool32 {
        if (std::strcmp(data->pMessage, "a frame") == 0) ++*static_cast<uint32_t*>(count);
        return false;
      },
      .pUserData = &messages};
  VkDebugUtilsMessengerEXT messenger;
  CHECK(INSTANCE_PROC(vkCreateDebugUtilsMessengerEXT)(gpu.instance, &listener, nullptr, &messenger));
  const auto name = [&](VkObjectType type, const void* handle, const char* text) {
    const VkDebugUtilsObjectNameInfoEXT info{S_TYPE(DEBUG_UTILS_OBJECT_NAME_INFO_EXT), .objectType = type,
                                             .objectHandle = reinterpret_cast<uint64_t>(handle), .pObjectName = text};
    CHECK(INSTANCE_PROC(vkSetDebugUtilsObjectNameEXT)(gpu, &info));
  };
  name(VK_OBJECT_TYPE_QUEUE, gpu.queue, "the queue");
  name(VK_OBJECT_TYPE_PIPELINE, tally.kernel.pipeline, "\"stir\" \\ für 日本語\n");
  name(VK_OBJECT_TYPE_DESCRIPTOR_SET, tally.set, "");
  const VkDebugUtilsObjectTagInfoEXT tag{S_TYPE(DEBUG_UTILS_OBJECT_TAG_INFO_EXT),
                                         .objectType = VK_OBJECT_TYPE_BUFFER,
                                         .objectHandle = reinterpret_cast<uint64_t>(VkBuffer(tally.data)),
                                         .tagName = 1,
                                         .tagSize = 3,
                                         .pTag = "a\0b"};
  CHECK(INSTANCE_PROC(vkSetDebugUtilsObjectTagEXT)(gpu, &tag));
  for (uint32_t frame : frames()) {
    const std::string text = "frame " + std::to_string(frame);
    const VkDebugUtilsLabelEXT label{S_TYPE(DEBUG_UTILS_LABEL_EXT), .pLabelName = text.c_str(), .color = {1, 0, 0, 1}};
    const VkCommandBuffer cmd = tally.screen.cmd();
    name(VK_OBJECT_TYPE_BUFFER, tally.data.handle, text.c_str());
    name(VK_OBJECT_TYPE_COMMAND_BUFFER, cmd, text.c_str());
    name(VK_OBJECT_TYPE_EVENT, makeEvent(gpu), "short-lived");
    INSTANCE_PROC(vkQueueBeginDebugUtilsLabelEXT)(gpu.queue, &label);
    INSTANCE_PROC(vkQueueInsertDebugUtilsLabelEXT)(gpu.queue, &label);
    if (labelsSpanCommandBuffers && frame > 0) INSTANCE_PROC(vkCmdEndDebugUtilsLabelEXT)(cmd);
    INSTANCE_PROC(vkCmdBeginDebugUtilsLabelEXT)(cmd, &label);
    INSTANCE_PROC(vkCmdInsertDebugUtilsLabelEXT)(cmd, &label);
    tally.step(frame);
    if (!labelsSpanCommandBuffers) INSTANCE_PROC(vkCmdEndDebugUtilsLabelEXT)(cmd);
    tally.show();
    INSTANCE_PROC(vkQueueEndDebugUtilsLabelEXT)(gpu.queue);
    const VkDebugUtilsMessengerCallbackDataEXT message{S_TYPE(DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT),
                                                       .pMessage = "a frame"};
    INSTANCE_PROC(vkSubmitDebugUtilsMessageEXT)
    (gpu.instance, VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, listener.messageType, &message);
    expect(messages > frame, "the messenger was not called");
  }
  INSTANCE_PROC(vkDestroyDebugUtilsMessengerEXT)(gpu.instance, messenger, nullptr);
}

CASE("debug-names", "") { nameAndLabel(false); }
// Lavapipe 22.3 crashes on a label that another command buffer began.
CASE("debug-labels-across-frames", "needs-1.4") { nameAndLabel(true); }

// Each frame's seed is what the frame before stored on the buffer.
CASE("private-data", "") {
  const VkPhysicalDevicePrivateDataFeatures feature{S_TYPE(PHYSICAL_DEVICE_PRIVATE_DATA_FEATURES), .privateData = true};
  Tally tally({.features = &feature});
  const auto slot =
      tally.gpu.create(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, {S_TYPE(PRIVATE_DATA_SLOT_CREATE_INFO)});
  const auto handle = reinterpret_cast<uint64_t>(VkBuffer(tally.data));
  for (uint32_t frame : frames()) {
    uint64_t stored = 666;
    vkGetPrivateData(tally.gpu, VK_OBJECT_TYPE_BUFFER, handle, slot, &stored);
    CHECK(vkSetPrivateData(tally.gpu, VK_OBJECT_TYPE_BUFFER, handle, slot, frame + 1));
    tally.record(tally.screen.cmd(), uint32_t(stored));
    tally.ran(frame);
    tally.show();
  }
}
