#include "support.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <utility>
#include <vector>

#include "../replay_LABEL.h"
#include "window.h"

namespace replay_LABEL {
namespace {

Options options;
Checks counts;
uint8_t* allData = nullptr;

std::string placeOf(Where where) { return std::string(where.file_name()) + ':' + std::to_string(where.line()) + ": "; }

void makeFolder(const std::string& path) {
  for (size_t end = 0; end < path.size();) mkdir(path.substr(0, end = path.find('/', end + 1)).c_str(), 0777);
}

void save(const std::string& path, const void* bytes, size_t size) {
  FILE* file = fopen(path.c_str(), "wb");
  const bool written = file && fwrite(bytes, 1, size, file) == size;
  if (!file || fclose(file) || !written) throw std::runtime_error("cannot write " + path + ": " + strerror(errno));
}

std::string bigEndian(uint32_t value) { return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)}; }

std::string pngChunk(const char* type, const std::string& contents) {
  const std::string body = type + contents;
  const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size());
  return bigEndian(uint32_t(contents.size())) + body + bigEndian(uint32_t(crc));
}

/** A window shows no alpha, so the file has none. */
std::string encodePng(uint32_t width, uint32_t height, const uint8_t* topRow, ptrdiff_t stride) {
  std::vector<uint8_t> rows((1 + size_t(width) * 3) * height);
  uint8_t* to = rows.data();
  for (uint32_t y = 0; y < height; y++) {
    *to++ = 0;
    for (uint32_t x = 0; x < width; x++, to += 3) memcpy(to, topRow + y * stride + 4 * x, 3);
  }
  uLongf size = compressBound(rows.size());
  std::string packed(size, 0);
  compress2(reinterpret_cast<Bytef*>(packed.data()), &size, rows.data(), rows.size(), Z_BEST_SPEED);
  packed.resize(size);
  const std::string header = bigEndian(width) + bigEndian(height) + std::string{8, 2, 0, 0, 0};
  return "\x89PNG\r\n\x1a\n" + pngChunk("IHDR", header) + pngChunk("IDAT", packed) + pngChunk("IEND", "");
}

}  // namespace

void start(const Options& given, const char* dataFile, uint64_t dataSize) {
  options = given;
  makeFolder(options.frameFolder);
  makeFolder(options.readFolder);
  const std::string path = options.dataFile.empty() ? dataFile : options.dataFile;
  allData = new uint8_t[dataSize + 1];
  const gzFile file = gzopen(path.c_str(), "rb");
  if (!file) throw std::runtime_error("cannot open " + path + ": " + strerror(errno));
  const size_t size = gzfread(allData, 1, dataSize + 1, file);
  int error;
  gzerror(file, &error);
  gzclose(file);
  if (error || size != dataSize) throw std::runtime_error(path + " is damaged, or belongs to another trace");
}

Checks checks() { return counts; }

void fail(const char* problem, const char* detail, Where where) {
  throw std::runtime_error(placeOf(where) + problem + detail);
}

void* findIn(const char* library, const char* name) {
  if (!dlopen(library, RTLD_NOW | RTLD_GLOBAL)) throw std::runtime_error(dlerror());
  // As if it were linked, so that a preloaded tool sees the calls.
  return dlsym(RTLD_DEFAULT, name);
}

Pointer data(uint64_t offset) { return {allData + offset}; }

Pointer zeros(size_t size) {
  static std::vector<uint8_t> bytes;
  bytes.assign(size + 1, 0);
  return {bytes.data()};
}

bool wantsReads() { return options.check || !options.readFolder.empty(); }

bool matches(const void* bytes, size_t size, uint64_t hash) {
  static Function<uint64_t(const void*, size_t)> checksum{
      "XXH3_64bits", [](const char* name) { return findIn("libxxhash.so.0", name); }};
  return !options.check || checksum(bytes, size) == hash;
}

void noteRead(const void* bytes, size_t size, uint64_t hash, Where where) {
  static uint64_t saved = 0;
  if (!options.readFolder.empty()) save(options.readFolder + "/read-" + std::to_string(saved++) + ".bin", bytes, size);
  counts.made += options.check;
  if (matches(bytes, size, hash)) return;
  counts.failed++;
  fprintf(stderr, "%swhat was read differs from the recording\n", placeOf(where).c_str());
}

bool wantsPictures() { return options.window || !options.frameFolder.empty(); }

void showPicture(uint64_t frame, uint32_t width, uint32_t height, const uint8_t* topRow, ptrdiff_t stride) {
  if (options.window) showInWindow(width, height, topRow, stride);
  if (options.frameFolder.empty()) return;
  const std::string png = encodePng(width, height, topRow, stride);
  // One frame may show several windows.
  static uint64_t lastFrame = 0, shown = 0;
  shown = std::exchange(lastFrame, frame) == frame ? shown + 1 : 1;
  const std::string name = std::to_string(frame) + (shown > 1 ? '-' + std::to_string(shown) : "");
  save(options.frameFolder + "/frame-" + name + ".png", png.data(), png.size());
}

void keepWaiting(unsigned& tries, Where where) {
  if (++tries > 60'000) fail("gave up waiting for the device", "", where);
  usleep(1000);
}

}  // namespace replay_LABEL
