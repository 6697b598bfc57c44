#include "vulkan/decoders.h"

namespace carbon::vulkan {

const Object& Decoding::use(Kind kind, uint64_t id) {
  const Object* object = player.objects.find(id);
  if (!object || object->kind != kind) [[unlikely]]
    object = &player.borrow(kind, id);
  // The first argument of a call is its device, queue or command buffer.
  if (!player.current) {
    player.current = object->device;
    player.pool = object->pool;
  } else if (kind == Kind::VkCommandPool || kind == Kind::VkDescriptorPool) {
    player.pool = id;
  }
  return *object;
}

uint64_t Decoding::change(Kind kind, uint64_t id, const void* place) {
  if (outputs) {
    player.outputs.push_back({id, kind, place});
    return 0;
  }
  const uint64_t handle = use(kind, id).handle;
  player.objects.remove(id);
  return handle;
}

void Decoding::bindOutputs() {
  for (const auto& [id, kind, place] : player.outputs) {
    uint64_t handle;
    memcpy(&handle, place, sizeof handle);
    if (!handle) continue;
    if (kind == Kind::VkCommandBuffer) device().adopt(reinterpret_cast<void*>(handle));
    const bool pooled = kind == Kind::VkCommandBuffer || kind == Kind::VkDescriptorSet;
    player.objects.add(id, {handle, player.current, pooled ? player.pool : 0, kind});
  }
}

void* decodeChain(Decoding& d) {
  constexpr unsigned kDeepest = 64;
  if (++d.chainDepth > kDeepest) d.fail("its structures are nested too deeply");
  Link head{};
  Link* last = &head;
  while (const uint64_t tag = d.u64()) {
    Link* link = asLink(decodeLink(d, tag - 1));
    if (!link) throw CallError("this player does not know the structure of type " + std::to_string(tag - 1));
    // The recorder offers this extension on any driver.
    if (link->sType == tagOf<VkFrameBoundaryEXT> && !d.device().hasFrameBoundaries) continue;
    last = last->pNext = link;
  }
  d.chainDepth--;
  return head.pNext;
}

void decodeSpecialization(Decoding& d, VkSpecializationInfo& info) {
  const Bytes bytes = d.bytes();
  d.expect("pData", bytes.size, info.dataSize);
  info.pData = d.copy(bytes);
}

void adapt(Decoding& d, VkShaderCreateInfoEXT& info) { info.pCode = d.copy(bytesAt(info.pCode, info.codeSize)); }

void adapt(Decoding& d, VkSpecializationInfo& info) {
  const AddressMap& addresses = d.device().addresses;
  if (!addresses.translates()) return;
  const auto data = items(static_cast<const uint8_t*>(info.pData), info.dataSize);
  const std::vector<uint8_t> recorded(data.begin(), data.end());
  // An address is one 64-bit constant, or two 32-bit constants side by side.
  for (const VkSpecializationMapEntry& entry : items(info.pMapEntries, info.mapEntryCount)) {
    uint64_t word;
    if (entry.offset + sizeof word > data.size()) continue;
    memcpy(&word, &recorded[entry.offset], sizeof word);
    if (const auto real = addresses.toReal(word)) memcpy(&data[entry.offset], &*real, sizeof word);
  }
}

}  // namespace carbon::vulkan
