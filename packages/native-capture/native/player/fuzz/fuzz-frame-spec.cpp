#include <cstdlib>

#include "core/frame-spec.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  std::string error;
  const auto spec = carbon::FrameSpec::parse({reinterpret_cast<const char*>(bytes), size}, error);
  if (spec.has_value() != error.empty()) abort();
  if (!spec) return 0;
  const uint64_t last = spec->last();
  if (last != carbon::FrameSpec::kEndless && (!spec->has(last) || spec->has(last + 1))) abort();
  for (const uint64_t frame : {uint64_t(0), uint64_t(size), last / 2, last - 1}) {
    if ((spec->startsSegment(frame) || spec->endsSegment(frame)) && !spec->has(frame)) abort();
  }
  return 0;
}
