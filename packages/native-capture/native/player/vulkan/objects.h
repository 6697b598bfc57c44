#pragma once

#include <unordered_map>
#include <unordered_set>

#include "player/id-map.h"
#include "vulkan/facts.h"

namespace carbon::vulkan {

struct Device;

struct Object {
  uint64_t handle;
  /** Null for an instance. */
  Device* device;
  /** The id of the pool that a command buffer or a descriptor set came from. */
  uint64_t pool;
  Kind kind;
};

/** The live objects, by their ids in the trace. */
class Objects {
 public:
  const Object* find(uint64_t id) { return byId_.find(id); }

  void add(uint64_t id, const Object& object) {
    byId_.set(id, object);
    if (object.pool) pooled_[object.pool].insert(id);
  }

  void remove(uint64_t id) {
    if (const Object* object = find(id); object && object->pool) pooled_[object->pool].erase(id);
    emptyPool(id);
    byId_.erase(id);
  }

  /** Forgets what came from a pool, which no call names when the pool is reset or destroyed. */
  void emptyPool(uint64_t pool) {
    const auto members = pooled_.extract(pool);
    if (members.empty()) return;
    for (const uint64_t id : members.mapped()) byId_.erase(id);
  }

 private:
  IdMap<Object> byId_;
  std::unordered_map<uint64_t, std::unordered_set<uint64_t>> pooled_;
};

}  // namespace carbon::vulkan
