#include "recorder/vulkan/validation-layer.h"

#include <dlfcn.h>

#include <algorithm>
#include <span>
#include <sstream>

#include "recorder/interception/symbols.h"
#include "recorder/log.h"
#include "recorder/validation.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** Beside a manifest that the user has pointed the loader at, or else where the system keeps it. */
void* openLibrary() {
  const std::string file = "libVkLayer_khronos_validation.so";
  for (const char* variable : {"VK_LAYER_PATH", "VK_ADD_LAYER_PATH"}) {
    const char* list = secure_getenv(variable);
    std::istringstream folders(list ? list : "");
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (void* library = dlopen((folder + '/' + file).c_str(), RTLD_NOW)) return library;
    }
  }
  return dlopen(file.c_str(), RTLD_NOW);
}

const Negotiation* load() {
  static Negotiation layer{1, nullptr, 2};
  void* library = openLibrary();
  void* negotiate = library ? realSymbol(library, "vkNegotiateLoaderLayerInterfaceVersion") : nullptr;
  if (negotiate && reinterpret_cast<VkResult (*)(Negotiation*)>(negotiate)(&layer) == VK_SUCCESS) return &layer;
  logError(
      "apiValidation needs the Khronos validation layer, which is not installed (Debian: vulkan-validationlayers)");
  return nullptr;
}

/** The layer keeps one set of state for each instance, so it must not stand in a chain twice. */
bool isInChain(const VkInstanceCreateInfo& info) {
  const auto namesIt = [](const char* text) { return text && strstr(text, "validation"); };
  return namesIt(getenv("VK_INSTANCE_LAYERS")) || namesIt(getenv("VK_LOADER_LAYERS_ENABLE")) ||
         std::ranges::any_of(std::span(info.ppEnabledLayerNames, info.enabledLayerCount), namesIt);
}

constexpr std::pair<VkDebugUtilsMessageSeverityFlagBitsEXT, Severity> kSeverities[] = {
    {VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT, Severity::verbose},
    {VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, Severity::information},
    {VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, Severity::warning},
    {VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, Severity::error}};

VkBool32 onMessage(VkDebugUtilsMessageSeverityFlagBitsEXT given, VkDebugUtilsMessageTypeFlagsEXT,
                   const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
  std::string text = data->pMessage ? data->pMessage : "";
  // Newer versions of the layer leave the rule's name out of the text.
  if (data->pMessageIdName && text.find(data->pMessageIdName) == std::string::npos)
    text = data->pMessageIdName + (": " + text);
  for (const auto& [bit, severity] : kSeverities) {
    if (given == bit) reportValidation(severity, text);
  }
  return false;
}

}  // namespace

const Negotiation* validationLayerFor(const VkInstanceCreateInfo& info) {
  if (isInChain(info)) return nullptr;
  static const Negotiation* const layer = load();
  return layer;
}

void listenToValidation(Instance& owner) {
  auto info = tagged<VkDebugUtilsMessengerCreateInfoEXT>();
  for (const auto& [bit, severity] : kSeverities) {
    if (wantsValidation(severity)) info.messageSeverity |= bit;
  }
  info.messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT;
  info.pfnUserCallback = reinterpret_cast<void*>(onMessage);
  if (!info.messageSeverity || !owner.vk.vkCreateDebugUtilsMessengerEXT) return;
  owner.vk.vkCreateDebugUtilsMessengerEXT(owner.handle, &info, nullptr, &owner.messenger);
}

void before::vkDestroyInstance(Instance& owner, VkInstance instance, const void*) {
  if (owner.messenger) owner.vk.vkDestroyDebugUtilsMessengerEXT(instance, owner.messenger, nullptr);
}

}  // namespace carbon::vulkan
