#include "recorder/part-stream.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "recorder/file-size-limit.h"
#include "recorder/flush-behaviour.h"
#include "recorder/keep-errno.h"
#include "recorder/live/outbox.h"
#include "recorder/log.h"
#include "recorder/recording.h"

namespace carbon {
namespace {

constexpr size_t kSmallestPart = 256 << 10;

// Most streams of most programs are short, so the first parts are small.
size_t usualSize(uint32_t index) { return kSmallestPart << std::min(index, 2u) * 2; }

/** Maps a new file of `size` bytes, all of them reserved: a full disk must be an error here, not SIGBUS later. */
void* mapNewFile(const std::string& path, size_t size) {
  const int file = withinFileSizeLimit(size) ? open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
  if (file < 0) return MAP_FAILED;
  int error = 0;
  do error = posix_fallocate(file, 0, off_t(size));
  while (error == EINTR);
  void* mapped = error ? MAP_FAILED : mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (!error) error = errno;
  close(file);
  if (mapped == MAP_FAILED) unlink(path.c_str());
  errno = error;
  return mapped;
}

bool writeNewFile(const std::string& path, const void* bytes, size_t size) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return false;
  const bool whole = withinFileSizeLimit(size) && write(file, bytes, size) == ssize_t(size);
  return close(file) == 0 && whole;
}

void syncFile(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return;
  fdatasync(file);
  close(file);
}

}  // namespace

std::string PartStream::pathOf(uint32_t index) const {
  if (recording_.folder().empty()) return "";
  constexpr const char* kKinds[] = {"meta", "calls", "data"};
  char name[64];
  snprintf(name, sizeof name, "/%s-%u-%06u.pvrcbn.part", kKinds[size_t(kind_)], number_, index);
  return recording_.folder() + name;
}

void PartStream::endPart() {
  if (!at_) return;
  setEntered(0);
  // The outbox lets go of a part once it has sent it.
  if (recording_.outbox()) return;
  const off_t used = header_->used;
  munmap(header_, offsetOf(limit_));
  // Only space is lost if this fails.
  [[maybe_unused]] const int ignored = truncate(pathOf(partIndex()).c_str(), used);
  if (flushesAtAll()) sync();
}

// The first touch of each new page of a mapping costs more than a copy of it, on a virtual machine many times more. So
// the full part is copied to a file that takes its name in one step, and the mapped file goes on as the next part.
bool PartStream::reuseMapping(const std::string& draft) {
  if (recording_.outbox() || flushesAtAll()) return false;
  const std::string full = pathOf(partIndex());
  setEntered(0);
  if (!writeNewFile(draft, header_, header_->used) ||
      renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, full.c_str(), RENAME_EXCHANGE) != 0) {
    unlink(draft.c_str());
    return false;
  }
  commit(reinterpret_cast<uint8_t*>(header_ + 1));
  return true;
}

bool PartStream::mapNewPart(size_t size, const std::string& draft) {
  void* mapped = draft.empty() ? mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                               : mapNewFile(draft, size);
  if (mapped == MAP_FAILED) return false;
  madvise(mapped, size, MADV_DONTFORK);
  // One call is far cheaper than a fault for each page. Kernels before 5.14 refuse it, and fault instead.
  if (parts_) madvise(mapped, size, MADV_POPULATE_WRITE);
  endPart();
  header_ = new (mapped) wire::PartHeader{{}, wire::kMajor, wire::kMinor, sizeof *header_, sizeof *header_, 0, {}};
  memcpy(header_->magic, wire::kMagic, sizeof wire::kMagic);
  at_ = reinterpret_cast<uint8_t*>(header_ + 1);
  limit_ = reinterpret_cast<uint8_t*>(header_) + size;
  return true;
}

bool PartStream::beginPart(size_t needed) {
  const KeepErrno keep;
  if (!recording_.active()) return false;
  if (needed > wire::kLargestPart - sizeof(wire::PartHeader)) {
    recording_.stop("one call holds over 2 GiB");
    return false;
  }
  const size_t size =
      std::max(recording_.cutLive() ? kSmallestPart : usualSize(parts_), needed + sizeof(wire::PartHeader));
  // The part gets its name only once it has a header, and only after the one before it is final.
  const std::string path = pathOf(parts_), draft = path.empty() ? "" : path + ".new";
  const bool mapped = (at_ && offsetOf(limit_) == size && reuseMapping(draft)) || mapNewPart(size, draft);
  if (!mapped || (!path.empty() && rename(draft.c_str(), path.c_str()) != 0)) {
    recording_.stop("cannot write " + (path.empty() ? "to memory" : path) + ": " + strerror(errno));
    return false;
  }
  parts_++;
  if (Outbox* outbox = recording_.outbox())
    outbox->add({kind_, number_, partIndex(), header_, size, path});
  else if (flushesAtAll())
    syncFile(recording_.folder());
  logDebug("began " + (path.empty() ? "a part in memory" : path));
  return true;
}

const uint8_t* PartStream::append(wire::Tag tag, std::string_view payload) {
  const size_t needed = payload.size() + 1 + wire::kLongestVarint;
  if (room() < needed && !beginPart(needed)) return nullptr;
  uint8_t* start = wire::putVarint(wire::putVarint(at_, payload.size() + 1), tag);
  memcpy(start, payload.data(), payload.size());
  commit(start + payload.size());
  return start;
}

void PartStream::sync() const {
  const KeepErrno keep;
  if (parts_ && !recording_.outbox()) syncFile(pathOf(partIndex()));
}

}  // namespace carbon
