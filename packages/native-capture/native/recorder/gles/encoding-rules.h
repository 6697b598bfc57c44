// What the generated entry points call, beyond their hooks.
#pragma once

#include "recorder/gles/client-arrays.h"
#include "recorder/gles/frame-end.h"
#include "recorder/gles/keep-egl-error.h"
#include "recorder/gles/mappings.h"
#include "recorder/gles/native-buffers.h"
#include "recorder/gles/surfaces.h"
#include "recorder/interception/symbols.h"

namespace carbon::gles {

/** The count that a call wrote, if it was given a place for it. */
inline GLint written(const GLint* count) { return count ? *count : 0; }

// pixel-storage.cpp
void encodePixels(Record& e, const void* pixels, const PixelRegion& region, bool layered);
void encodeCompressed(Record& e, const void* data, GLsizei size);
void encodeReadback(Record& e, const void* pixels, const PixelRegion& region);

// programs.cpp
std::optional<GLProgramInterface> describeProgram(Record& e, GLuint program);
size_t uniformComponents(Record& e, GLuint program, GLint location);
size_t blockValueCount(GLuint program, GLuint block, GLenum name);

// answers.cpp
GLint sampleCounts(GLenum target, GLenum format, GLenum name);

// contexts.cpp
/** Whether this EGL call is to be recorded. The first one starts the recording. */
bool beginEglCall();
std::optional<EGLConfigTraits> traitsOf(Record& e, EGLDisplay display, EGLConfig config);
/** The bound API, or EGL_NONE for OpenGL ES 1. */
EGLenum clientApiOf(Record& e, const EGLint* attributes);
void encodeImageSource(Record& e, EGLContext owner, EGLenum target, EGLClientBuffer buffer);

// waits.cpp
/** @param idle Whether all the work so far has finished. */
void afterSynchronising(bool idle);

inline void beforeWork(Context& context) {
  if (context.mayResize) [[unlikely]]
    followWindowsIfBound(context);
  if (context.outsideMayHaveChanged) [[unlikely]]
    recordNativeBuffers(context);
  pushMappings(&context);
}

}  // namespace carbon::gles
