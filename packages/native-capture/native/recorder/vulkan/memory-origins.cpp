#include "recorder/vulkan/memory-origins.h"

#include <sys/stat.h>

#include <map>
#include <mutex>

#include "recorder/inexact.h"
#include "recorder/keep-errno.h"
#include "recorder/vulkan/memory-tracker.h"

namespace carbon::vulkan {
namespace {

/** By the device's scope and the file. */
using Origins = std::multimap<std::tuple<uint32_t, uint64_t, uint64_t>, Range>;

std::mutex mutex;
Origins& origins = *new Origins;

/** Keeps an origin listed for as long as its memory lives. */
struct OriginState : ObjectState {
  explicit OriginState(Origins::iterator place) : place(place) {}
  ~OriginState() override {
    const std::lock_guard lock(mutex);
    origins.erase(place);
  }

  const Origins::iterator place;
};

}  // namespace

std::optional<MemoryOrigin> originOfFile(int file) {
  const KeepErrno keep;
  struct stat status;
  if (fstat(file, &status) != 0 || S_ISCHR(status.st_mode)) return {};
  return {{status.st_dev, status.st_ino, {0, ~size_t(0)}}};
}

std::optional<MemoryOrigin> originOfImport(const VkMemoryAllocateInfo& info) {
  if (const auto* link = findImport<VkImportMemoryFdInfoKHR>(info)) return originOfFile(link->fd);
  // Host pointers are left out. Programs such as ffmpeg import the same pages again and again, with a wait between.
  return {};
}

void noteOrigin(Device& device, VkDeviceMemory memory, const std::optional<MemoryOrigin>& origin) {
  if (!origin || device.stateOf<OriginState>(Kind::VkDeviceMemory, memory)) return;
  const Origins::key_type key{device.scopeOf(Kind::VkDeviceMemory), origin->fileSystem, origin->file};
  std::unique_lock lock(mutex);
  const auto [first, end] = origins.equal_range(key);
  const bool aliases =
      std::any_of(first, end, [&](const auto& other) { return !other.second.within(origin->range).empty(); });
  auto state = std::make_unique<OriginState>(origins.emplace(key, origin->range));
  lock.unlock();
  device.attach(Kind::VkDeviceMemory, memory, std::move(state));
  if (!aliases) return;
  noteInexact(device.describe(Kind::VkDeviceMemory, memory),
              "another allocation of its device is the same memory, and sees the device's writes only after a wait");
}

}  // namespace carbon::vulkan
