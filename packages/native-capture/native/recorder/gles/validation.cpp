// GL's errors and debug messages. The program still gets its own.
#include "recorder/gles/validation.h"

#include <utility>

#include "gles/hooks.h"
#include "recorder/settings.h"
#include "recorder/validation.h"

namespace carbon::gles {
namespace {

bool listens(const Context& context) { return settings().apiValidationEnable && context.features.debug; }

Severity severityOf(GLenum type, GLenum severity) {
  if (type == GL_DEBUG_TYPE_ERROR || severity == GL_DEBUG_SEVERITY_HIGH) return Severity::error;
  if (severity == GL_DEBUG_SEVERITY_MEDIUM) return Severity::warning;
  return severity == GL_DEBUG_SEVERITY_LOW ? Severity::information : Severity::verbose;
}

void onMessage(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar* text,
               const void* owner) {
  Context& context = *static_cast<Context*>(const_cast<void*>(owner));
  if (type == GL_DEBUG_TYPE_ERROR && source == GL_DEBUG_SOURCE_API) context.errorExplained = true;
  reportValidation(severityOf(type, severity), text);
  if (context.debugCallback) context.debugCallback(source, type, id, severity, length, text, context.debugParameter);
}

}  // namespace

void startValidation(Context& context) {
  if (!listens(context)) return;
  driver::glEnable(GL_DEBUG_OUTPUT);
  driver::glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  driver::glDebugMessageCallbackKHR(onMessage, &context);
  // Messages of low severity start turned off.
  if (wantsValidation(Severity::information)) {
    driver::glDebugMessageControlKHR(GL_DONT_CARE, GL_DONT_CARE, GL_DEBUG_SEVERITY_LOW, 0, nullptr, GL_TRUE);
  }
}

void Context::noteError(GLenum error) {
  if (!pendingError) pendingError = error;
  if (std::exchange(errorExplained, false)) return;
  char text[32];
  snprintf(text, sizeof text, "GL error %#x", error);
  reportValidation(Severity::error, text);
}

GLenum instead::glGetError(Context& context, PFN_glGetError real) {
  return context.pendingError ? std::exchange(context.pendingError, GL_NO_ERROR) : real();
}

void instead::glDebugMessageCallback(Context& context, GLDEBUGPROC callback, const void* parameter,
                                     PFN_glDebugMessageCallback real) {
  context.debugCallback = callback;
  context.debugParameter = parameter;
  if (!listens(context)) real(callback, parameter);
}

void instead::glGetPointerv(Context& context, GLenum name, void** pointer, PFN_glGetPointerv real) {
  real(name, pointer);
  if (!listens(context) || !pointer) return;
  if (name == GL_DEBUG_CALLBACK_FUNCTION) *pointer = reinterpret_cast<void*>(context.debugCallback);
  if (name == GL_DEBUG_CALLBACK_USER_PARAM) *pointer = const_cast<void*>(context.debugParameter);
}

}  // namespace carbon::gles
