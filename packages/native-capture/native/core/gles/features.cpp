#include "core/gles/features.h"

#include <cstdio>
#include <cstring>

namespace carbon::gles {

bool lists(const char* names, std::string_view name) {
  const std::string_view all = names ? names : "";
  for (size_t at = all.find(name); at != all.npos; at = all.find(name, at + 1)) {
    const size_t end = at + name.size();
    if ((at == 0 || all[at - 1] == ' ') && (end == all.size() || all[end] == ' ')) return true;
  }
  return false;
}

Features Features::ofCurrentContext() {
  const auto text = [](GLenum name) {
    const GLubyte* found = driver::glGetString(name);
    return found ? reinterpret_cast<const char*>(found) : "";
  };
  int major = 2, minor = 0;
  sscanf(text(GL_VERSION), "OpenGL ES %d.%d", &major, &minor);
  Features features{major * 10 + minor, text(GL_EXTENSIONS)};
  const bool es3 = major >= 3;
  features.pixelBuffers = es3 || features.has("GL_NV_pixel_buffer_object");
  features.unpackRows = es3 || features.has("GL_EXT_unpack_subimage");
  features.packRows = es3 || features.has("GL_NV_pack_subimage");
  features.reverseRows = features.has("GL_ANGLE_pack_reverse_row_order");
  features.divisors = es3 || features.has("GL_EXT_instanced_arrays") || features.has("GL_ANGLE_instanced_arrays") ||
                      features.has("GL_NV_instanced_arrays");
  features.pipelines = features.version >= 31 || features.has("GL_EXT_separate_shader_objects");
  features.debug = features.has("GL_KHR_debug");
  features.mesa = strstr(text(GL_VERSION), "Mesa");
  return features;
}

EGLConfigTraits traitsOf(EGLDisplay display, EGLConfig config) {
  const auto ask = [&](EGLint name) {
    EGLint value = 0;
    driver::eglGetConfigAttrib(display, config, name, &value);
    return value;
  };
  const bool floating = lists(driver::eglQueryString(display, EGL_EXTENSIONS), "EGL_EXT_pixel_format_float") &&
                        ask(EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
  return {ask(EGL_RED_SIZE),   ask(EGL_GREEN_SIZE),   ask(EGL_BLUE_SIZE), ask(EGL_ALPHA_SIZE),
          ask(EGL_DEPTH_SIZE), ask(EGL_STENCIL_SIZE), ask(EGL_SAMPLES),   floating};
}

}  // namespace carbon::gles
