#include "recorder/handle-table.h"

#include <mutex>

namespace carbon {
namespace {

std::atomic<uint64_t> nextId{1};
std::atomic<uint64_t> nextUnnamed{uint64_t(1) << 63};
/** Two threads may ask for the same queue at once, and must get one id. */
std::mutex retrieving;

}  // namespace

uint64_t HandleTable::insert(uint32_t scope, uint64_t value, uint64_t id, ObjectState* state) {
  std::atomic<Entry*>& head = bucket(scope, value);
  Entry* entry = head.load(std::memory_order_acquire);
  for (uint64_t dead = 0; entry && !entry->id.compare_exchange_strong(dead, kBusy); dead = 0) entry = entry->next;
  if (!entry) {
    entry = new Entry{kBusy, 0, 0, 0, nullptr, nullptr, head.load()};
    while (!head.compare_exchange_weak(entry->next, entry)) continue;
  }
  entry->value.store(value, std::memory_order_release);
  entry->scope.store(scope, std::memory_order_release);
  entry->flags.store(0, std::memory_order_relaxed);
  entry->state.store(state, std::memory_order_release);
  entry->id.store(id, std::memory_order_release);
  return id;
}

void HandleTable::addUnnamed(uint32_t scope, uint64_t value, ObjectState* state) {
  insert(scope, value, nextUnnamed++, state);
}

uint64_t HandleTable::change(Binding binding, uint32_t scope, uint64_t value) {
  if (binding == Binding::retrieve) {
    const std::lock_guard lock(retrieving);
    const Entry* entry = find(scope, value);
    return entry ? entry->id.load() : insert(scope, value, nextId++, nullptr);
  }
  uint64_t old = 0;
  if (Entry* entry = binding == Binding::add ? nullptr : find(scope, value)) {
    delete entry->state.exchange(nullptr);
    old = entry->id.exchange(0);
  }
  return binding == Binding::forget ? old : insert(scope, value, nextId++, nullptr);
}

}  // namespace carbon
