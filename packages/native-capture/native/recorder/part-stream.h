#pragma once

#include <atomic>
#include <string>
#include <string_view>

#include "core/wire.h"

namespace carbon {

class Recording;

enum class PartKind : uint8_t { meta, calls, data };

/**
 * A series of parts, of which the last is mapped. One thread writes at a time. A record counts once the header's `used`
 * covers it, so a kill at any moment leaves whole records.
 */
class PartStream {
 public:
  PartStream(Recording& recording, PartKind kind, uint32_t number)
      : recording_(recording), kind_(kind), number_(number) {}
  PartStream(const PartStream&) = delete;

  uint32_t number() const { return number_; }
  uint32_t partIndex() const { return parts_ - 1; }
  size_t room() const { return size_t(limit_ - at_); }
  uint8_t* at() const { return at_; }
  size_t offsetOf(const uint8_t* place) const { return size_t(place - reinterpret_cast<uint8_t*>(header_)); }

  /** Begins a part with room for `size` bytes. On failure it stops the recording and returns false. */
  bool beginPart(size_t size);

  void commit(uint8_t* end) {
    at_ = end;
    std::atomic_ref(header_->used).store(uint32_t(offsetOf(end)), std::memory_order_release);
  }

  /** Writes one record, in a new part if need be. Returns where its payload lies, or null. */
  const uint8_t* append(wire::Tag tag, std::string_view payload);

  /** Names the command in progress, as its id plus one, or 0 for none. */
  void setEntered(uint32_t command) { std::atomic_ref(header_->entered).store(command, std::memory_order_relaxed); }

  /** Waits until what is committed is on the disk. Any thread may call it. */
  void sync() const;

 private:
  std::string pathOf(uint32_t index) const;
  bool reuseMapping(const std::string& draft);
  bool mapNewPart(size_t size, const std::string& draft);
  void endPart();

  Recording& recording_;
  const PartKind kind_;
  const uint32_t number_;
  std::atomic<uint32_t> parts_{0};
  /** Stands in until there is a part, so that the hot path need not ask. */
  wire::PartHeader placeholder_{};
  wire::PartHeader* header_ = &placeholder_;
  uint8_t* at_ = nullptr;
  uint8_t* limit_ = nullptr;
};

}  // namespace carbon
