#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace carbon {

/** From ids or handles, which are never 0, to small values. A lookup costs about one load. Adding moves the values. */
template <class Value>
class IdMap {
 public:
  Value* find(uint64_t id) {
    Slot& slot = slots_[place(id)];
    return slot.id ? &slot.value : nullptr;
  }

  void set(uint64_t id, Value value) {
    if (!id) return;
    if (2 * count_ >= slots_.size()) grow();
    Slot& slot = slots_[place(id)];
    if (!slot.id) count_++;
    slot = {id, std::move(value)};
  }

  void erase(uint64_t id) {
    size_t hole = place(id);
    if (!slots_[hole].id) return;
    count_--;
    // Later entries of the same run move up, so that a search may stop at the first empty slot.
    for (size_t at = next(hole); slots_[at].id; at = next(at)) {
      if (((at - home(slots_[at].id)) & mask_) < ((at - hole) & mask_)) continue;
      slots_[hole] = std::move(slots_[at]);
      hole = at;
    }
    slots_[hole] = {};
  }

 private:
  struct Slot {
    uint64_t id = 0;
    Value value{};
  };

  size_t home(uint64_t id) const { return (id * 0x9e3779b97f4a7c15 >> 32) & mask_; }
  size_t next(size_t at) const { return (at + 1) & mask_; }

  size_t place(uint64_t id) const {
    size_t at = home(id);
    while (slots_[at].id != id && slots_[at].id) at = next(at);
    return at;
  }

  void grow() {
    std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    mask_ = slots_.size() - 1;
    for (Slot& slot : old) {
      if (slot.id) slots_[place(slot.id)] = std::move(slot);
    }
  }

  size_t mask_ = 63;
  size_t count_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(mask_ + 1);
};

}  // namespace carbon
