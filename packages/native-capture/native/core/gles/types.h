// The scalar and opaque types of OpenGL ES and EGL on Linux.
#pragma once

#include <cstdint>

namespace carbon::gles {

using GLboolean = uint8_t;
using GLubyte = uint8_t;
using GLchar = char;
using GLenum = uint32_t;
using GLbitfield = uint32_t;
using GLuint = uint32_t;
using GLint = int32_t;
using GLsizei = int32_t;
using GLint64 = int64_t;
using GLuint64 = uint64_t;
using GLintptr = intptr_t;
using GLsizeiptr = intptr_t;
using GLfloat = float;
using GLsync = struct Sync*;
using GLDEBUGPROC = void (*)(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                             const GLchar* message, const void* userParam);

using EGLBoolean = uint32_t;
using EGLenum = uint32_t;
using EGLint = int32_t;
using EGLAttrib = intptr_t;
using EGLTime = uint64_t;
using EGLuint64 = uint64_t;
using EGLDisplay = void*;
using EGLConfig = void*;
using EGLContext = void*;
using EGLSurface = void*;
using EGLImage = void*;
using EGLSync = void*;
using EGLClientBuffer = void*;
using EGLDeviceEXT = void*;
using EGLObject = void*;
using EGLLabel = void*;
using EGLDEBUGPROC = void*;
using EGLSetBlobFuncANDROID = void*;
using EGLGetBlobFuncANDROID = void*;
using EGLNativeDisplayType = void*;
using EGLNativeWindowType = uintptr_t;
using EGLNativePixmapType = uintptr_t;
using __eglMustCastToProperFunctionPointerType = void*;

}  // namespace carbon::gles
