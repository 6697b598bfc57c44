#include "recorder/vulkan/record.h"

#include <mutex>
#include <set>

#include "recorder/log.h"
#include "vulkan/encoders.h"

namespace carbon::vulkan {
namespace {

void warnOfUnknownLink(VkStructureType type) {
  static std::mutex mutex;
  static auto& seen = *new std::set<VkStructureType>;
  const std::lock_guard lock(mutex);
  if (!seen.insert(type).second) return;
  logWarning("a pNext chain holds a structure of type " + std::to_string(type) +
             ", which is unknown or belongs to a hidden extension; the trace leaves it out");
}

}  // namespace

void encodeChain(Record& e, const void* chain) {
  for (const Link* link = asLink(chain); link; link = link->pNext) {
    if (encodeLink(e, uint32_t(link->sType), link) || isLoaderLink(link->sType)) continue;
    // Programs ask about features that they were not offered, and lose nothing when the answer is left out.
    if (e.binding == Binding::use && !extensionFeatures(link->sType).count) warnOfUnknownLink(link->sType);
  }
  e.u32(0);
}

}  // namespace carbon::vulkan
