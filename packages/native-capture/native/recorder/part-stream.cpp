#include "recorder/part-stream.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "recorder/keep-errno.h"
#include "recorder/recording.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

// Most streams of most programs are short, so the first parts are small.
size_t usualSize(uint32_t index) { return size_t(256 << 10) << std::min(index, 2u) * 2; }

/** Maps a new file of `size` bytes, all of them reserved: a full disk must be an error here, not SIGBUS later. */
void* mapNewFile(const std::string& path, size_t size) {
  rlimit limit{};
  // Growing a file past this limit would kill the program with SIGXFSZ.
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur)
    errno = EFBIG;
  else if (const int file = open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666); file >= 0) {
    int error = 0;
    do error = posix_fallocate(file, 0, off_t(size));
    while (error == EINTR);
    void* mapped = error ? MAP_FAILED : mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (!error) error = errno;
    close(file);
    if (mapped != MAP_FAILED) return mapped;
    unlink(path.c_str());
    errno = error;
  }
  return nullptr;
}

}  // namespace

std::string PartStream::pathOf(uint32_t index) const {
  char name[64];
  snprintf(name, sizeof name, "/%s-%u-%06u.pvrcbn.part", kind_, number_, index);
  return recording_.folder() + name;
}

void PartStream::endPart() {
  if (!at_) return;
  setEntered(0);
  if (settings().flushBehaviour >= 2u) sync();
  const off_t used = header_->used;
  munmap(header_, offsetOf(limit_));
  // Only space is lost if this fails.
  [[maybe_unused]] const int ignored = truncate(pathOf(partIndex()).c_str(), used);
}

bool PartStream::beginPart(size_t needed) {
  const KeepErrno keep;
  if (!recording_.active()) return false;
  if (needed > wire::kLargestPart - sizeof(wire::PartHeader)) {
    recording_.stop("one call holds over 2 GiB");
    return false;
  }
  const size_t size = std::max(usualSize(parts_), needed + sizeof(wire::PartHeader));
  // The part gets its name only once it has a header, and only after the one before it is final.
  const std::string path = pathOf(parts_);
  const std::string draft = path + ".new";
  auto* header = static_cast<wire::PartHeader*>(mapNewFile(draft, size));
  if (!header) {
    recording_.stop("cannot write " + path + ": " + strerror(errno));
    return false;
  }
  madvise(header, size, MADV_DONTFORK);
  // One call is far cheaper than a fault for each page. Kernels before 5.14 refuse it, and fault instead.
  if (parts_) madvise(header, size, MADV_POPULATE_WRITE);
  *header = {{}, wire::kMajor, wire::kMinor, sizeof *header, sizeof *header, 0, {}};
  memcpy(header->magic, wire::kMagic, sizeof wire::kMagic);
  endPart();
  header_ = header;
  at_ = reinterpret_cast<uint8_t*>(header + 1);
  limit_ = reinterpret_cast<uint8_t*>(header) + size;
  parts_++;
  if (rename(draft.c_str(), path.c_str()) == 0) return true;
  recording_.stop("cannot write " + path + ": " + strerror(errno));
  return false;
}

const uint8_t* PartStream::append(wire::Tag tag, std::string_view payload) {
  const size_t needed = payload.size() + 1 + wire::kLongestVarint;
  if (room() < needed && !beginPart(needed)) return nullptr;
  uint8_t* start = wire::putVarint(wire::putVarint(at_, payload.size() + 1), tag);
  memcpy(start, payload.data(), payload.size());
  commit(start + payload.size());
  return start;
}

void PartStream::sync() {
  const KeepErrno keep;
  if (at_) msync(header_, offsetOf(at_), MS_SYNC);
}

}  // namespace carbon
