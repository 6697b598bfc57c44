#include "recorder/zip-writer.h"

#include <libdeflate.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "recorder/file-size-limit.h"

namespace carbon {
namespace {

constexpr uint64_t kMost16 = 0xffff, kMost32 = 0xffffffff;
/** 2000-01-01 12:00, as in every bundle. */
constexpr uint32_t kDosTime = (20 << 9 | 1 << 5 | 1) << 16 | 12 << 11;
constexpr uint16_t kPlainVersion = 20, kZip64Version = 45;

std::string little(uint64_t value, size_t size) { return {reinterpret_cast<const char*>(&value), size}; }
std::string u16(uint64_t value) { return little(std::min(value, kMost16), 2); }
std::string u32(uint64_t value) { return little(std::min(value, kMost32), 4); }
std::string u64(uint64_t value) { return little(value, 8); }

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error(strerror(errno));
}

}  // namespace

ZipWriter::ZipWriter(const std::string& path, bool compress)
    : file_(fopen(path.c_str(), "we"), fclose),
      compressor_(compress ? libdeflate_alloc_compressor(1) : nullptr, libdeflate_free_compressor) {
  check(bool(file_));
}

void ZipWriter::write(std::string_view bytes) {
  size_ += bytes.size();
  check(withinFileSizeLimit(size_) && fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
}

void ZipWriter::add(const std::string& name, std::string_view bytes) {
  std::string packed(compressor_ ? bytes.size() : 0, 0);
  // It gives 0 for what would not get smaller.
  if (compressor_)
    packed.resize(
        libdeflate_deflate_compress(compressor_.get(), bytes.data(), bytes.size(), packed.data(), packed.size()));
  const std::string_view body = packed.empty() ? bytes : packed;
  const std::string extra = size_ >= kMost32 ? u16(1) + u16(8) + u64(size_) : "";
  const std::string facts = u16(extra.empty() ? kPlainVersion : kZip64Version) + u16(0) + u16(packed.empty() ? 0 : 8) +
                            u32(kDosTime) + u32(libdeflate_crc32(0, bytes.data(), bytes.size())) + u32(body.size()) +
                            u32(bytes.size()) + u16(name.size());
  directory_ +=
      "PK\1\2" + u16(kZip64Version) + facts + u16(extra.size()) + std::string(10, 0) + u32(size_) + name + extra;
  entries_++;
  write("PK\3\4" + facts + u16(0) + name);
  write(body);
}

void ZipWriter::finish() {
  const uint64_t start = size_;
  write(directory_);
  if (const uint64_t end = size_; end >= kMost32 || entries_ >= kMost16) {
    write("PK\6\6" + u64(44) + u16(kZip64Version) + u16(kZip64Version) + u64(0) + u64(entries_) + u64(entries_) +
          u64(directory_.size()) + u64(start));
    write("PK\6\7" + u32(0) + u64(end) + u32(1));
  }
  write("PK\5\6" + u32(0) + u16(entries_) + u16(entries_) + u32(directory_.size()) + u32(start) + u16(0));
  check(fflush(file_.get()) == 0);
}

}  // namespace carbon
