// Usage: gles-cases --list | NAME [--frames N] [--out FOLDER]. With --out, each frame is saved as frame-N.ppm.
#include "stage.h"

#include <X11/Xutil.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

namespace {

struct Registered {
  const char* tags;
  void (*run)();
};

std::map<std::string, Registered>& cases() {
  static std::map<std::string, Registered> all;
  return all;
}

int frameCount = 6;
std::string outFolder;

void save(int frame, const std::vector<Pixel>& pixels, int width, int height) {
  std::filesystem::create_directories(outFolder);
  std::ofstream file(outFolder + "/frame-" + std::to_string(frame) + ".ppm", std::ios::binary);
  file << "P6\n" << width << ' ' << height << "\n255\n";
  for (int y = height; y--;) {
    for (int x = 0; x < width; x++) file.write(reinterpret_cast<const char*>(pixels[y * width + x].data()), 3);
  }
}

}  // namespace

void fail(const char* condition, const char* file, int line) {
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  _Exit(1);
}

Case::Case(const char* name, const char* tags, void (*run)()) { cases()[name] = {tags, run}; }

Stage::Stage(Kind kind, int samples, bool srgb) : kind(kind) {
  if (kind == window || kind == pixmap) CHECK(x = XOpenDisplay(nullptr));
  display = eglGetPlatformDisplay(x ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_SURFACELESS_MESA, x, nullptr);
  CHECK(eglInitialize(display, nullptr, nullptr));
  const EGLint type = kind == window ? EGL_WINDOW_BIT : kind == pixmap ? EGL_PIXMAP_BIT : EGL_PBUFFER_BIT;
  const EGLint wanted[] = {EGL_SURFACE_TYPE,
                           type,
                           EGL_RENDERABLE_TYPE,
                           EGL_OPENGL_ES2_BIT,
                           EGL_DEPTH_SIZE,
                           24,
                           EGL_STENCIL_SIZE,
                           8,
                           EGL_SAMPLES,
                           samples,
                           EGL_NONE};
  EGLConfig configs[256];
  EGLint count = 0, red = 0;
  eglChooseConfig(display, wanted, configs, std::size(configs), &count);
  for (EGLint at = 0; at < count && red != 8; at++)
    eglGetConfigAttrib(display, config = configs[at], EGL_RED_SIZE, &red);
  CHECK(red == 8);
  if (kind == window) {
    drawable = XCreateSimpleWindow(x, DefaultRootWindow(x), 0, 0, kSize, kSize, 0, 0, 0);
    XMapWindow(x, drawable);
    const EGLint attributes[] = {srgb ? EGL_GL_COLORSPACE : EGL_NONE, EGL_GL_COLORSPACE_SRGB, EGL_NONE};
    surface = eglCreateWindowSurface(display, config, drawable, attributes);
  } else if (kind == pixmap) {
    drawable = XCreatePixmap(x, DefaultRootWindow(x), kSize, kSize, 24);
    surface = eglCreatePixmapSurface(display, config, drawable, nullptr);
  } else if (kind == pbuffer) {
    surface = newPbuffer();
  }
  CHECK(eglMakeCurrent(display, surface, surface, context = newContext(EGL_NO_CONTEXT)));
}

Stage::~Stage() {
  eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display, context);
  eglTerminate(display);
}

EGLContext Stage::newContext(EGLContext share) {
  const EGLint attributes[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE};
  return eglCreateContext(display, config, share, attributes);
}

EGLSurface Stage::newPbuffer() {
  const EGLint attributes[] = {EGL_WIDTH, kSize, EGL_HEIGHT, kSize, EGL_NONE};
  return eglCreatePbufferSurface(display, config, attributes);
}

void Stage::frames(const std::function<void(int frame)>& draw) {
  std::vector<Pixel> last;
  for (int frame = 0; frame < frameCount; frame++) {
    draw(frame);
    std::vector<Pixel> pixels(width * height);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    CHECK(glGetError() == GL_NO_ERROR);
    CHECK(pixels != last && std::ranges::count(pixels, pixels[0]) < width * height);
    if (!outFolder.empty()) save(frame, pixels, width, height);
    last = pixels;
    kind == surfaceless ? glFinish() : CHECK(eglSwapBuffers(display, surface));
  }
}

void Stage::showFrames(const std::function<void(int frame)>& draw) {
  for (int frame = 0; frame < frameCount; frame++) {
    draw(frame);
    CHECK(eglSwapBuffers(display, surface) && glGetError() == GL_NO_ERROR);
    XImage* image = XGetImage(x, drawable, 0, 0, width, height, AllPlanes, ZPixmap);
    const auto colourAt = [&](int column, int row) { return XGetPixel(image, column, row) & 0xffffff; };
    int across = width, down = height;
    while (across && !colourAt(across - 1, 0)) across--;
    while (down && !colourAt(0, down - 1)) down--;
    CHECK(across && down);
    std::vector<Pixel> pixels;
    for (int row = down; row--;) {
      for (int column = 0; column < across; column++) {
        const auto colour = colourAt(column, row);
        pixels.push_back({uint8_t(colour >> 16), uint8_t(colour >> 8), uint8_t(colour)});
      }
    }
    XDestroyImage(image);
    if (!outFolder.empty()) save(frame, pixels, across, down);
  }
}

void Stage::resizeWindow(int newWidth, int newHeight) {
  XResizeWindow(x, drawable, width = newWidth, height = newHeight);
  XSync(x, False);
}

int main(int count, char** arguments) {
  const std::string name = count > 1 ? arguments[1] : "";
  if (name == "--list") {
    for (const auto& [each, registered] : cases()) printf("%s %s\n", each.c_str(), registered.tags);
    return 0;
  }
  for (int at = 2; at < count; at += 2) {
    const std::string option = arguments[at];
    CHECK((option == "--frames" || option == "--out") && at + 1 < count);
    if (option == "--frames") frameCount = atoi(arguments[at + 1]);
    if (option == "--out") outFolder = arguments[at + 1];
  }
  CHECK(cases().contains(name));
  cases()[name].run();
}
