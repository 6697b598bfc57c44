// Preloaded, this saves each frame that a process shows as $WITNESS_FOLDER/frame-N.ppm. It knows no graphics API and
// shares no code with Carbon: on an X server without MIT-SHM, a software driver shows a frame by xcb_put_image.
// The first process to show a frame gets the folder. Later ones get FOLDER-1, FOLDER-2 and so on.
#include <dlfcn.h>
#include <sys/stat.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "pending-presents.h"

namespace {

template <class T>
std::unique_ptr<T, void (*)(void*)> owned(T* reply) {
  return {reply, std::free};
}

[[noreturn]] void fail(const std::string& path) {
  std::perror(("witness: " + path).c_str());
  std::abort();
}

std::string claimFolder(const std::string& wanted) {
  for (int taken = 0;; taken++) {
    const std::string folder = taken ? wanted + "-" + std::to_string(taken) : wanted;
    if (mkdir(folder.c_str(), 0777) == 0) return folder;
    if (errno != EEXIST) fail(folder);
  }
}

// What one request puts in a window. Drivers pad it, so it may reach past the window's edges.
struct Patch {
  int left, top, width, height;
  const uint8_t* bgrx;
};

class Witness {
 public:
  explicit Witness(const char* folder) : folder_(claimFolder(folder)) {}

  void see(xcb_window_t window, int width, int height, const Patch& patch) {
    const std::lock_guard lock(mutex_);
    std::string& rgb = windows_[window];
    rgb.resize(size_t{3} * width * height);
    for (int y = std::max(patch.top, 0); y < std::min(patch.top + patch.height, height); y++) {
      for (int x = std::max(patch.left, 0); x < std::min(patch.left + patch.width, width); x++) {
        const uint8_t* pixel = patch.bgrx + 4 * ((y - patch.top) * patch.width + x - patch.left);
        std::reverse_copy(pixel, pixel + 3, &rgb[3 * (y * width + x)]);
      }
    }
    // A frame too large for one request comes in strips, from the top down.
    if (patch.top + patch.height >= height) save(width, height, rgb);
  }

 private:
  // The rename keeps a program that is killed from leaving half a picture.
  void save(int width, int height, const std::string& rgb) {
    const std::string draft = folder_ + "/draft", path = folder_ + "/frame-" + std::to_string(frames_++) + ".ppm";
    FILE* file = std::fopen(draft.c_str(), "wb");
    if (!file) fail(draft);
    std::fprintf(file, "P6\n%d %d\n255\n", width, height);
    const bool written = std::fwrite(rgb.data(), rgb.size(), 1, file) == 1;
    if (std::fclose(file) != 0 || !written || std::rename(draft.c_str(), path.c_str()) != 0) fail(path);
    frameShown();
  }

  const std::string folder_;
  std::mutex mutex_;
  std::map<xcb_window_t, std::string> windows_;
  unsigned frames_ = 0;
};

bool isWindow(xcb_connection_t* connection, xcb_drawable_t drawable) {
  xcb_generic_error_t* error = nullptr;
  const auto reply =
      owned(xcb_get_window_attributes_reply(connection, xcb_get_window_attributes(connection, drawable), &error));
  std::free(error);
  return reply != nullptr;
}

}  // namespace

extern "C" xcb_void_cookie_t xcb_put_image(xcb_connection_t* connection, uint8_t format, xcb_drawable_t target,
                                           xcb_gcontext_t context, uint16_t width, uint16_t height, int16_t left,
                                           int16_t top, uint8_t padding, uint8_t depth, uint32_t bytes,
                                           const uint8_t* data) {
  static const auto send = reinterpret_cast<decltype(&xcb_put_image)>(dlsym(RTLD_NEXT, "xcb_put_image"));
  static const char* const folder = std::getenv("WITNESS_FOLDER");
  if (folder && bytes == 4u * width * height && isWindow(connection, target)) {
    // Never destroyed, as a driver's thread may present while the process exits.
    static Witness& witness = *new Witness(folder);
    const auto size = owned(xcb_get_geometry_reply(connection, xcb_get_geometry(connection, target), nullptr));
    if (size) witness.see(target, size->width, size->height, {left, top, width, height, data});
  }
  return send(connection, format, target, context, width, height, left, top, padding, depth, bytes, data);
}
