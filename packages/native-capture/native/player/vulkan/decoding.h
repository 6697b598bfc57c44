#pragma once

#include "player/vulkan/player.h"

namespace carbon::vulkan {

/** Decodes a call's arguments for this device: with its handles, its addresses and its queue families. */
class Decoding : public Decoder {
 public:
  Decoding(Player& player, const Decoder& from) : Decoder(from), player(player) {
    player.current = nullptr;
    player.outputs.clear();
    player.hostCopySizes.clear();
  }

  Device& device() const { return player.device(); }

  template <class Handle>
  void handle(Kind kind, Handle& place) {
    static_assert(sizeof place == sizeof(uint64_t));
    const uint64_t value = isVirtual(kind) ? u64() : resolve(kind, &place);
    memcpy(&place, &value, sizeof value);
  }

  /** Binds the ids of the objects that the call has made. */
  void bindOutputs();

  /** A call that failed has no outputs in the trace, but the places for them always exist. */
  template <class T>
  std::remove_const_t<T>* pointer(T*& place, bool nullable) {
    auto* value = Decoder::pointer(place, nullable);
    if (!value && outputs) place = make<std::remove_const_t<T>>();
    return value;
  }

  using Decoder::point;
  /** Plain bytes may be many, and Vulkan asks for alignment only of a shader's. */
  void point(const void*& place, Bytes bytes) { place = bytes.start; }

  uint64_t address() {
    const uint64_t recorded = u64();
    return device().addresses.toReal(recorded).value_or(recorded);
  }

  /** `size` bytes that may hold addresses, and go `offset` bytes into a block. */
  const void* withAddresses(Bytes bytes, uint64_t size, uint64_t offset) {
    expect("the data", bytes.size, size);
    if (!device().addresses.translates()) return bytes.start;
    uint8_t* translated = copy(bytes);
    device().addresses.translate(translated, size, offset);
    return translated;
  }

  /** A buffer for `vkCopyImageToMemory` to fill. */
  void* hostDestination(uint64_t size) {
    player.hostCopySizes.push_back(size);
    return make<uint8_t>(size);
  }

  Player& player;
  unsigned chainDepth = 0;

 private:
  [[gnu::always_inline]] uint64_t resolve(Kind kind, const void* place) {
    const uint64_t id = u64();
    if (!id) return 0;
    if (outputs || destroys) return change(kind, id, place);
    return use(kind, id).handle;
  }

  const Object& use(Kind kind, uint64_t id);
  uint64_t change(Kind kind, uint64_t id, const void* place);
};

void* decodeChain(Decoding& d);
void decodeSpecialization(Decoding& d, VkSpecializationInfo& info);
const void* decodeTemplateData(Decoding& d, VkDescriptorUpdateTemplate handle);

void adapt(Decoding& d, VkSpecializationInfo& info);
void adapt(Decoding& d, VkShaderCreateInfoEXT& info);
void adapt(Decoding& d, VkPipelineColorBlendStateCreateInfo& state);
void adapt(Decoding& d, VkPipelineColorWriteCreateInfoEXT& state);
void adapt(Decoding& d, VkSubmitInfo& batch);
void adapt(Decoding& d, VkSubmitInfo2& batch);
void adapt(Decoding& d, VkBindSparseInfo& batch);
void adapt(Decoding& d, VkBufferMemoryBarrier& barrier);
void adapt(Decoding& d, VkBufferMemoryBarrier2& barrier);
void adapt(Decoding& d, VkImageMemoryBarrier& barrier);
void adapt(Decoding& d, VkImageMemoryBarrier2& barrier);
void adapt(Decoding& d, VkAttachmentDescription& attachment);
void adapt(Decoding& d, VkAttachmentDescription2& attachment);

}  // namespace carbon::vulkan
