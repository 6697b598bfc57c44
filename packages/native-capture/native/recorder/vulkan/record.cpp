#include "recorder/vulkan/record.h"

#include <mutex>
#include <set>

#include "recorder/inexact.h"
#include "recorder/log.h"
#include "vulkan/encoders.h"

namespace carbon::vulkan {
namespace {

/** A program may leave `pNext` unset where its driver does not look. Most such values can be told without a fault. */
bool canBeLink(const Link* link) {
  constexpr uintptr_t kLowest = 1 << 16, kTagByte = uintptr_t(0xff) << 56, kHighest = uintptr_t(1) << 48;
  const uintptr_t address = uintptr_t(link) & ~kTagByte;
  return address >= kLowest && address < kHighest && address % alignof(VkStructureType) == 0;
}

void warnOfUnknownLink(const Owner& owner, VkStructureType type) {
  static std::mutex mutex;
  static auto& seen = *new std::set<VkStructureType>;
  const std::lock_guard lock(mutex);
  if (!seen.insert(type).second) return;
  const std::string text = "a pNext chain holds a structure of type " + std::to_string(type) +
                           ", which is unknown or belongs to a hidden extension; the trace leaves it out";
  const auto* device = dynamic_cast<const Device*>(&owner);
  device ? noteInexact(device->describe(Kind::VkDevice, device->handle), text) : logWarning(text);
}

}  // namespace

void encodeChain(Record& e, const void* chain) {
  for (const Link* link = asLink(chain); canBeLink(link); link = link->pNext) {
    if (encodeLink(e, uint32_t(link->sType), link) || isLoaderLink(link->sType)) continue;
    // Programs ask about features that they were not offered, and lose nothing when the answer is left out.
    if (e.binding == Binding::use && !extensionFeatures(link->sType).count) warnOfUnknownLink(e.owner, link->sType);
  }
  e.u32(0);
}

}  // namespace carbon::vulkan
