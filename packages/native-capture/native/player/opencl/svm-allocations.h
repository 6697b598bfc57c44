// Pointers into SVM may lie in any memory, and nothing marks them. So an allocation gets its recorded address wherever
// the device can use the player's own pages. Elsewhere the driver chooses, and words that look like pointers are
// changed.
#pragma once

#include <map>
#include <span>
#include <unordered_map>

#include "core/opencl/host-view.h"
#include "core/range-set.h"

namespace carbon::opencl {

class Player;

class SvmAllocations {
 public:
  struct Allocation {
    /** Retained. */
    cl_context context;
    uint64_t recorded;
    std::span<uint8_t> bytes;
    /** It lies in the player's own pages, at the recorded address. */
    bool pinned;
    /** Retained, or null: a command that must end before the memory goes. */
    cl_event lastUse = nullptr;
  };

  explicit SvmAllocations(Player& player) : player_(player) {}

  /** It starts as zeros. */
  void* allocate(uint64_t id, cl_context context, cl_svm_mem_flags flags, size_t size, cl_uint alignment,
                 uint64_t recorded);
  /** Makes the next `free` wait for a command. */
  void keepUntil(uint64_t id, cl_event event);
  void free(uint64_t id);

  /** Throws if there is none. */
  const Allocation& at(uint64_t id) const;
  /** Inside a program, whose own allocations these are not, it is always true. */
  bool holds(uint64_t id, uint64_t offset, uint64_t size) const;

  /** Whether any allocation has had another address than when recorded. */
  bool hasMoved() const { return !toReplayed_.empty(); }
  void toReplayed(std::span<uint8_t> bytes) const { relocate(toReplayed_, bytes); }
  void toRecorded(std::span<uint8_t> bytes) const { relocate(toRecorded_, bytes); }
  /** Whether the bytes have the recorded checksum, once their pointers have the recorded addresses. */
  bool matches(const HostView& view, uint64_t hash) const;

 private:
  struct Move {
    uint64_t size, to;
  };
  /** By the address that they move from. A freed allocation's stays, since pointers to it may. */
  using Moves = std::map<uint64_t, Move>;

  static void addMove(Moves& moves, uint64_t from, Move move);
  static void relocate(const Moves& moves, std::span<uint8_t> bytes);
  bool pin(cl_context context, Range range);
  /** Lets go of what has been freed. It waits for those that were recorded in `needed`. */
  void collect(Range needed);

  Player& player_;
  std::unordered_map<uint64_t, Allocation> live_;
  /** They stay in `live_` until their free has run, since a bake may read one whose free is held up. */
  std::vector<uint64_t> freed_;
  RangeSet pinned_, pages_;
  Moves toReplayed_, toRecorded_;
};

}  // namespace carbon::opencl
