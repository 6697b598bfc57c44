#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace carbon {

// A choice of frames, as docs/frame-specs.md describes it. It is the C++ port of @pvrcbn/framespec, down to the
// messages. It never changes once parsed, so any thread may query it.
class FrameSpec {
 public:
  static constexpr uint64_t kEndless = UINT64_MAX;

  // Segments of `width` frames that start every `period` frames from `first`, cut off after `last`.
  struct Series {
    uint64_t first, last, width, period;
  };

  // `text` is UTF-8. On failure `error` becomes one line that gives the column and the cause.
  static std::optional<FrameSpec> parse(std::string_view text, std::string& error);

  bool has(uint64_t frame) const;
  // The highest frame chosen, or kEndless.
  uint64_t last() const;
  // Whether it is just one segment, of every frame.
  bool isWhole() const;
  // Segments may overlap, so one can start or end while another goes on.
  bool startsSegment(uint64_t frame) const;
  bool endsSegment(uint64_t frame) const;

 private:
  FrameSpec() = default;

  std::vector<Series> series_;
};

}  // namespace carbon
