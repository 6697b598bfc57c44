#include <span>

#include "recorder/log.h"
#include "recorder/recording.h"
#include "recorder/settings.h"
#include "recorder/vulkan/extensions.h"
#include "recorder/vulkan/read-back-access.h"
#include "recorder/vulkan/validation-layer.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {

VkResult whole::vkCreateInstance(const VkInstanceCreateInfo* given, const void* allocator, VkInstance* made) {
  auto created = std::make_unique<Instance>();
  Instance& owner = *created;
  // An instance that is made inside a recorded call is a driver's own, such as Zink's.
  owner.recorded = apiEnabled(Api::vulkan) && !ApiScope::inside();
  const ApiScope scope;
  std::vector extensions(given->ppEnabledExtensionNames, given->ppEnabledExtensionNames + given->enabledExtensionCount);

  VkInstanceCreateInfo info = *given;
  const bool validated = owner.recorded && settings().apiValidationEnable;
  if (validated) {
    owner.validation = validationLayerFor(info);
    if (!std::ranges::count(extensions, std::string_view("VK_EXT_debug_utils")))
      extensions.push_back("VK_EXT_debug_utils");
    info.enabledExtensionCount = uint32_t(extensions.size());
    info.ppEnabledExtensionNames = extensions.data();
  }
  if (owner.validation) {
    // It takes the entry of the loader's list that was meant for this layer.
    owner.next = {nullptr, owner.validation->findInInstance, owner.validation->findInPhysicalDevice};
  } else if (const InstanceLayer* next = takeNextLayer<InstanceLayer>(info.pNext)) {
    owner.next = *next;
  } else {
    return VK_ERROR_INITIALIZATION_FAILED;
  }
  const auto create = reinterpret_cast<PFN_vkCreateInstance>(owner.next.findInInstance(nullptr, "vkCreateInstance"));
  const VkResult result = create(&info, allocator, made);
  if (result != VK_SUCCESS) return result;
  owner.handle = *made;
  owner.vk.load(owner.next.findInInstance, *made);
  Owner::enrol(*made, std::move(created));
  if (!owner.recorded) return result;

  offerDevices();
  Recording::current().start();
  record::vkCreateInstance(owner, given, allocator, made, result);
  for (const char* name : std::span(given->ppEnabledExtensionNames, given->enabledExtensionCount)) {
    if (isDisabled(name))
      logWarning(std::string("the program enables ") + name +
                 ", which is disabled: an instance extension is hidden only with the XDG_CONFIG_DIRS that `carbon env` "
                 "prints");
    if (!isKnown(name))
      logWarning(std::string("the instance extension ") + name + " is unknown, so its calls are not recorded");
  }
  if (validated) listenToValidation(owner);
  return result;
}

void after::vkDestroyInstance(Instance& owner, VkInstance, const void*) { owner.retire(); }

}  // namespace carbon::vulkan
