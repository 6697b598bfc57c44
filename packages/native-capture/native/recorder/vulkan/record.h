#pragma once

#include "recorder/call-record.h"
#include "recorder/frames.h"
#include "recorder/vulkan/owners.h"
#include "recorder/vulkan/pipeline-parts.h"

namespace carbon::vulkan {

/** A Vulkan call being encoded. The public fields tell a structure's encoder what it needs to know of its parents. */
class Record : public CallRecord {
 public:
  Record(const Owner& owner, Signature& command) : CallRecord(command), owner(owner) {}

  template <class Handle>
  __attribute__((always_inline)) void handle(Kind kind, Handle value) {
    handleIn(owner.scopeOf(kind), uint64_t(value));
  }
  void commandBuffer(VkCommandBuffer value) { localTarget(owner.entryOf(Kind::VkCommandBuffer, value)); }

  /** Makes the call end a frame, if this kind of call does. One call ends at most one. */
  void delimit(Delimiter delimiter) {
    if (endsFrames(delimiter) && !std::exchange(delimited_, true)) endFrame();
  }

  /** Only for a device's commands. */
  const Device& device() const { return static_cast<const Device&>(owner); }

  const Owner& owner;
  bool secondary = false;
  bool continuesPass = false;
  /** Attachments are described by the chain and not by a render pass. */
  bool usesAttachmentLists = true;
  bool usesAttachmentMaps = true;
  bool pushesDescriptors = false;
  VkDescriptorType descriptorType = VK_DESCRIPTOR_TYPE_SAMPLER;
  PipelineParts pipeline;
  struct {
    VkImage image;
    VkHostImageCopyFlags flags;
  } hostCopy;

 private:
  void handleIn(uint32_t scope, uint64_t value) { u64(HandleTable::idOf(binding, scope, value)); }

  bool delimited_ = false;
};

/** For a `whole` entry point, which is encoded only afterwards: names it as in progress until the next commit. */
inline void markEntered(const Owner& owner, Signature& command) { Record(owner, command).enter(); }

void encodeChain(Record& e, const void* chain);

}  // namespace carbon::vulkan
