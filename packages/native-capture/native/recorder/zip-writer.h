#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

struct libdeflate_compressor;

namespace carbon {

/** Writes a zip of entries below 4 GiB each, with Zip64 records where it needs them. Failures are thrown. */
class ZipWriter {
 public:
  ZipWriter(const std::string& path, bool compress);

  void add(const std::string& name, std::string_view bytes);
  void finish();

 private:
  void write(std::string_view bytes);

  const std::unique_ptr<FILE, int (*)(FILE*)> file_;
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  uint64_t size_ = 0;
  uint64_t entries_ = 0;
  std::string directory_;
};

}  // namespace carbon
