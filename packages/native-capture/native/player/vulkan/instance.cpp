#include <algorithm>

#include "player/shared-library.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";

/** How the program found its driver and its display. Some layers connect to a display whose extension is enabled. */
constexpr std::string_view kProgramsOwn[] = {"VK_LUNARG_direct_driver_loading", "VK_KHR_xcb_surface",
                                             "VK_KHR_xlib_surface", "VK_KHR_wayland_surface"};

/** No recorded command has this structure, so the model lacks it. */
struct VkLayerProperties {
  char layerName[256];
  uint32_t specVersion, implementationVersion;
  char description[256];
};

const SharedLibrary& loader() {
  static const SharedLibrary library("libvulkan.so.1", "libvulkan1");
  return library;
}

std::vector<const char*> chooseLayers(const ReplayOptions& options) {
  std::vector<const char*> layers;
  // First, so that it judges the player's calls and not those of another layer.
  if (options.validate && !std::ranges::count(options.layers, kValidationLayer)) layers.push_back(kValidationLayer);
  for (const std::string& layer : options.layers) layers.push_back(layer.c_str());
  if (layers.empty()) return layers;
  const auto installed = listOf<VkLayerProperties>(
      loader().get<VkResult (*)(uint32_t*, VkLayerProperties*)>("vkEnumerateInstanceLayerProperties"));
  for (const std::string_view layer : layers) {
    if (std::ranges::any_of(installed, [&](const auto& each) { return layer == each.layerName; })) continue;
    throw FatalError("the layer " + std::string(layer) + " is not installed" +
                     (layer == kValidationLayer ? ". On Debian, install vulkan-validationlayers" : ""));
  }
  return layers;
}

/** Instance extensions serve only windows, queries and debugging, so the replay can do without any that is missing. */
Extensions chooseExtensions(const VkInstanceCreateInfo& info, const ReplayOptions& options, Instance& instance) {
  using Enumerate = VkResult (*)(const char*, uint32_t*, VkExtensionProperties*);
  Extensions extensions(
      listOf<VkExtensionProperties>(loader().get<Enumerate>("vkEnumerateInstanceExtensionProperties"), nullptr));
  for (const char* name : items(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (name && !std::ranges::count(kProgramsOwn, name)) extensions.enable(name);
  }
  extensions.enable("VK_EXT_debug_utils");
  extensions.enable("VK_KHR_surface");
  if (options.display != DisplayServer::none) {
    const bool wayland = options.display == DisplayServer::wayland;
    instance.hasWindows = extensions.enable(wayland ? "VK_KHR_wayland_surface" : "VK_KHR_xcb_surface");
  }
  return extensions;
}

VkBool32 onValidationError(uint32_t, uint32_t, const VkDebugUtilsMessengerCallbackDataEXT* message, void* session) {
  static_cast<Session*>(session)->invalid(message->pMessageIdName ? message->pMessageIdName : "", message->pMessage);
  return false;
}

VkDebugUtilsMessengerCreateInfoEXT messengerFor(Session& session) {
  auto info = tagged<VkDebugUtilsMessengerCreateInfoEXT>();
  info.messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
  info.messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;
  info.pfnUserCallback = reinterpret_cast<void*>(onValidationError);
  info.pUserData = &session;
  return info;
}

}  // namespace

VkResult instead::vkCreateInstance(Player& player, const VkInstanceCreateInfo* pCreateInfo, const void*,
                                   VkInstance* pInstance, VkResult) {
  const ReplayOptions& options = player.session.options;
  auto instance = std::make_unique<Instance>();
  VkInstanceCreateInfo info = *pCreateInfo;
  auto application = info.pApplicationInfo ? *info.pApplicationInfo : tagged<VkApplicationInfo>();
  instance->recordedVersion = application.apiVersion;
  // The player's own work needs the queries of 1.1 and the depth resolve of 1.2, where the device has them.
  instance->apiVersion = application.apiVersion = std::max(application.apiVersion, versionNumber(1, 2));
  const std::vector<const char*> layers = chooseLayers(options);
  const Extensions extensions = chooseExtensions(info, options, *instance);
  const auto messenger = messengerFor(player.session);
  // The program's chain holds only its callbacks and the settings of its layers.
  info.pNext = options.validate ? &messenger : nullptr;
  info.pApplicationInfo = &application;
  info.enabledLayerCount = layers.size();
  info.ppEnabledLayerNames = layers.data();
  extensions.listIn(info);

  const VkResult result = loader().get<PFN_vkCreateInstance>("vkCreateInstance")(&info, nullptr, pInstance);
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER) {
    throw FatalError("there is no Vulkan driver. On Debian, install mesa-vulkan-drivers");
  }
  if (result < 0) throw FatalError(std::string("it failed with ") + nameOf(result));
  instance->handle = *pInstance;
  instance->vk.load(loader().get<PFN_vkVoidFunction (*)(VkInstance, const char*)>("vkGetInstanceProcAddr"), *pInstance);
  instance->getDeviceProcAddr = loader().get<decltype(Instance::getDeviceProcAddr)>("vkGetDeviceProcAddr");
  if (options.validate) {
    succeed(
        required(instance->vk.vkCreateDebugUtilsMessengerEXT)(*pInstance, &messenger, nullptr, &instance->messenger),
        "listening to the validation layer");
  }
  player.instances.push_back(std::move(instance));
  return result;
}

void instead::vkDestroyInstance(Player& player, VkInstance handle, const void*) {
  if (!handle) return;
  Instance& instance = player.instance(handle);
  if (instance.messenger) instance.vk.vkDestroyDebugUtilsMessengerEXT(handle, instance.messenger, nullptr);
  instance.vk.vkDestroyInstance(handle, nullptr);
  instance.handle = nullptr;
  for (const auto& device : player.devices) {
    if (device->instance == &instance) device->alive = false;
  }
}

}  // namespace carbon::vulkan
