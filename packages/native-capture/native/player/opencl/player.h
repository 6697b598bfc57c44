#pragma once

#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "core/opencl/host-view.h"
#include "player/api-player.h"
#include "player/id-map.h"
#include "player/opencl/included-files.h"
#include "player/opencl/svm-allocations.h"

namespace carbon::opencl {

/** A read, write or map, with the host memory that the driver uses for it. */
struct Transfer {
  HostView view;
  std::vector<uint8_t> bytes;
  /** Retained. */
  cl_event event = nullptr;
  /** For a write whose bytes come later: the user event that holds it up until then. */
  cl_event hold = nullptr;
  /** For a mapping of SVM. */
  bool needsUnmap = false;
  /** What `--check` calls it. */
  std::string subject;
};

class Player : public ApiPlayer {
 public:
  using ApiPlayer::ApiPlayer;

  Handler find(std::string_view name) const override;
  void finish() override;

  /** Loads the library at first use. */
  const Driver& cl();

  /** Null if no call has made such an object. */
  void* lookUp(uint64_t id, Kind kind);
  void bind(uint64_t id, Kind kind, void* handle);
  /** Follows the program's references, so that a dead object is an error and not a crash. */
  void count(uint64_t id, int change);
  /** Throws unless the two are the same. */
  void compare(cl_int result, cl_int recorded);

  /** Puts another object in the place of one, with as many references. */
  template <class Handle>
  void replace(uint64_t id, Handle handle, cl_int (*retain)(Handle), cl_int (*release)(Handle)) {
    Object* object = objects_.find(id);
    if (!object || object->references < 1) throw CallError("the object has been released");
    for (int count = 0; count < object->references; count++)
      retain(handle), release(static_cast<Handle>(object->handle));
    release(handle);
    object->handle = handle;
  }

  /** Waits for all work, unless a user event may hold some up. Returns whether it did. */
  bool finishQueues();
  /** Returns whether the command succeeded. */
  bool await(cl_event event);

  /** User events that have not been set. While there are any, a wait might never end. */
  size_t unsetEvents = 0;
  /** By id: the transfers that the trace has yet to finish, and the maps that it has yet to unmap. */
  std::unordered_map<uint64_t, std::shared_ptr<Transfer>> pending, mappings;
  /** Objects that a driver handed out though their creation failed. They can only be released. */
  std::unordered_set<uint64_t> stillborn;
  /** The memory behind each object that was made with CL_MEM_USE_HOST_PTR. */
  std::unordered_map<cl_mem, std::span<uint8_t>> hostMemory;
  SvmAllocations svm{*this};
  /** By program: the files for its next build. */
  std::unordered_map<cl_program, std::unique_ptr<IncludeFolder>> includes;
  /** By id: the programs whose source has been changed to find those files, and what it was. */
  std::unordered_map<uint64_t, std::string> recordedSources;

 private:
  struct Object {
    void* handle;
    Kind kind;
    int references;
  };

  std::optional<Driver> driver_;
  IdMap<Object> objects_;
  /** Those to which the program has a reference. */
  std::unordered_set<cl_command_queue> queues_;
};

/** Throws unless the player's own call to the driver succeeded. */
void require(cl_int result, const char* what);

}  // namespace carbon::opencl
