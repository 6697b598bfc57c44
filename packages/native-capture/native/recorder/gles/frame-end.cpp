#include "recorder/gles/frame-end.h"

#include "core/gles/image-transfer.h"
#include "gles/hooks.h"
#include "recorder/frame-grab.h"
#include "recorder/log.h"

namespace carbon::gles {
namespace {

std::vector<uint8_t> grab(Context& context) {
  followWindows(context);
  const SurfaceState& surface = *context.draw;
  const ReadingFrom reading(context, surface);
  std::vector<uint8_t> pixels = readSurface(context.features, surface.width, surface.height);
  if (!driver::glGetError() && !pixels.empty()) return pixels;
  if (static std::atomic<bool> said; !said.exchange(true))
    logWarning("a frame is not grabbed: its surface cannot be read");
  return {};
}

}  // namespace

FrameEnd::FrameEnd(Delimiter delimiter, EGLSurface swapped) : ends_(endsFrames(delimiter)) {
  Context* const context = Context::current;
  if (!context) return;
  if (ends_ || swapped) context->outsideMayHaveChanged = true;
  if (!context->draw || (swapped && swapped != context->draw->handle)) return;
  surface_ = context->draw.get();
  swaps_ = swapped;
  if (ends_ && grabsThisFrame() && (swaps_ || !getInteger(GL_FRAMEBUFFER_BINDING))) pixels_ = grab(*context);
  shown_ = {surface_->width, surface_->height};
  if (!swaps_ || !surface_->isWindow) return;
  const Size window = queriedSize(*surface_);
  if (window.width > 0 && window.height > 0)
    shown_ = {std::min(shown_.width, window.width), std::min(shown_.height, window.height)};
}

void FrameEnd::record(Record& call) const {
  if (ends_) call.endFrame();
  if (!surface_) return;
  if (swaps_) noteSwap(*Context::current);
  const auto [width, height] = shown_;
  if (width != surface_->width || height != surface_->height)
    gles::record::carbonGlCropSurface(eglIdOf(Kind::EGLSurface, surface_->handle), width, height);
  if (pixels_.empty()) return;
  const ptrdiff_t row = 4 * ptrdiff_t(surface_->width);
  recordFrameGrab({uint32_t(width), uint32_t(height), pixels_.data() + pixels_.size() - row, -row, Picture::rgba});
}

}  // namespace carbon::gles
