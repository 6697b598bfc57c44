#include "recorder/frame-grab.h"

#include "recorder/call-record.h"
#include "recorder/frames.h"
#include "recorder/live/call-lock.h"
#include "recorder/own-commands.h"
#include "recorder/settings.h"

namespace carbon {

bool grabsFrames() { return settings().frameGrabEnable; }

bool grabsThisFrame() {
  if (!grabsFrames() || !Recording::current().active()) return false;
  call_lock::takeTurnToEndFrame();
  const auto& frames = settings().frameGrabFrames;
  return !frames || frames->has(currentFrame());
}

void recordFrameGrab(const Picture& picture) {
  if (!picture.width || !picture.height) return;
  const auto step = uint32_t(*settings().frameGrabDownscale);
  const uint32_t width = std::max(picture.width / step, 1u), height = std::max(picture.height / step, 1u);
  const size_t red = picture.order == Picture::bgra ? 2 : 0;
  std::vector<uint8_t> pixels(size_t(width) * height * 3);
  uint8_t* to = pixels.data();
  // Pixels are picked, not averaged, so that a replay can be held to them exactly.
  for (uint32_t y = 0; y < height; y++) {
    const uint8_t* from = picture.topRow + ptrdiff_t(y) * step * picture.rowStride;
    for (size_t x = 0; x < width; x++) {
      for (const size_t channel : {red, size_t(1), 2 - red}) *to++ = from[x * step * 4 + channel];
    }
  }
  CallRecord record(own::carbonFrameGrab);
  for (const uint32_t value : {width, height, step}) record.u32(value);
  record.data(pixels.data(), pixels.size());
  record.commit();
}

}  // namespace carbon
