#pragma once

#include <atomic>
#include <cstdint>

namespace carbon {

/** What the recorder knows of an object beyond its id. The table deletes it with the object's entry. */
struct ObjectState {
  virtual ~ObjectState() = default;
};

/** What a call does to a handle. */
enum class Binding : uint8_t {
  use,
  /** A new object. A driver may give equal objects one value, so each gets an entry, and any of them serves. */
  add,
  /** A new object of a kind that dies unseen: an older entry with its value is stale. */
  replace,
  /** An object that the driver owns, and may have handed out before. */
  retrieve,
  forget,
};

/**
 * Maps handle values to ids, which are never reused. It takes no lock and never reads through a handle, so garbage is
 * safe to look up. Entries are never freed; a dead one is reused by the next object that falls into its bucket.
 */
class HandleTable {
 public:
  struct Entry {
    /** 0 when dead, `kBusy` while being filled. */
    std::atomic<uint64_t> id;
    std::atomic<uint64_t> value;
    std::atomic<uint32_t> scope;
    /** For the API's own use. */
    std::atomic<uint32_t> flags;
    std::atomic<const void*> lastWriter;
    std::atomic<ObjectState*> state;
    Entry* next;
  };

  /** @param scope Tells apart equal values of different types or devices. */
  static Entry* find(uint32_t scope, uint64_t value) {
    for (Entry* entry = bucket(scope, value).load(std::memory_order_acquire); entry; entry = entry->next) {
      const uint64_t id = entry->id.load(std::memory_order_acquire);
      if (entry->value.load(std::memory_order_acquire) != value) continue;
      if (entry->scope.load(std::memory_order_acquire) != scope || id == 0 || id == kBusy) continue;
      // An unchanged id shows that the entry was not reused between those reads.
      if (entry->id.load(std::memory_order_relaxed) == id) return entry;
    }
    return nullptr;
  }

  /** The handle's id, or 0 if it is null or unknown. */
  static uint64_t idOf(Binding binding, uint32_t scope, uint64_t value) {
    if (!value) return 0;
    if (binding != Binding::use) return change(binding, scope, value);
    const Entry* entry = find(scope, value);
    return entry ? entry->id.load(std::memory_order_relaxed) : 0;
  }

  /** Makes an entry that only holds state, and uses up no id. */
  static void addUnnamed(uint32_t scope, uint64_t value, ObjectState* state);

  /** Calls `visit(id, value)` for each live object. It walks every bucket, so it is for rare use. */
  template <class Visit>
  static void forEach(Visit visit) {
    for (const std::atomic<Entry*>& head : buckets_) {
      for (const Entry* entry = head.load(std::memory_order_acquire); entry; entry = entry->next) {
        if (const uint64_t id = entry->id; id != 0 && id != kBusy) visit(id, entry->value.load());
      }
    }
  }

 private:
  static constexpr uint64_t kBusy = ~uint64_t(0);
  static constexpr unsigned kBucketBits = 17;

  static std::atomic<Entry*>& bucket(uint32_t scope, uint64_t value) {
    return buckets_[((value + uint64_t(scope) * 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15) >> (64 - kBucketBits)];
  }
  static uint64_t change(Binding binding, uint32_t scope, uint64_t value);
  static uint64_t insert(uint32_t scope, uint64_t value, uint64_t id, ObjectState* state);

  static inline std::atomic<Entry*> buckets_[1 << kBucketBits];
};

}  // namespace carbon
