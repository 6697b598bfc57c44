#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

namespace carbon {

/** The memory of one call's decoded arguments. */
class Arena {
 public:
  /** The most that one call may ask for. A trace can state any size in a few bytes. */
  static constexpr size_t kLimit = size_t(1) << 32;

  /** Zeroed, aligned to 16 bytes, and never null. */
  void* allocate(size_t count, size_t size) {
    if (count >= kBlockSize || count * size >= kBlockSize - used_) [[unlikely]]
      return allocateApart(count, size);
    void* start = block_->bytes + used_;
    used_ += (count * size + 15) & ~size_t(15);
    return memset(start, 0, count * size);
  }

  void clear() {
    used_ = 0;
    if (apart_.empty()) return;
    apart_.clear();
    apartSize_ = 0;
  }

 private:
  static constexpr size_t kBlockSize = 256 * 1024;
  struct Block {
    alignas(16) uint8_t bytes[kBlockSize];
  };

  void* allocateApart(size_t count, size_t size);

  std::unique_ptr<Block> block_{new Block};
  size_t used_ = 0;
  std::vector<std::unique_ptr<void, decltype(&free)>> apart_;
  size_t apartSize_ = 0;
};

}  // namespace carbon
