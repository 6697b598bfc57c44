// Entry points that the model lacks. Their extensions are hidden, but a program may call them all the same.
#include "recorder/gles/unknown-calls.h"

#include <array>
#include <cstring>

#include "gles/hooks.h"
#include "recorder/log.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

// On the 64-bit ABIs, passing on every argument register and enough of the stack forwards any GL or EGL call.
using Word = uintptr_t;
struct StackWords {
  Word words[12];
};
struct Returned {
  Word word;
  double real;
};
#if defined(__x86_64__)
#define PARAMETERS                                                                                            \
  Word a, Word b, Word c, Word d, Word e, Word f, double s, double t, double u, double v, double w, double x, \
      double y, double z, StackWords stack
#define ARGUMENTS a, b, c, d, e, f, s, t, u, v, w, x, y, z, stack
#else
#define PARAMETERS                                                                                                \
  Word a, Word b, Word c, Word d, Word e, Word f, Word g, Word h, Word i, Word j, Word k, Word l, Word m, Word n, \
      Word o, Word p, double s, double t, double u, double v, double w, double x, double y, double z
#define ARGUMENTS a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, s, t, u, v, w, x, y, z
#endif
using AnyFunction = Returned (*)(PARAMETERS);

struct Unknown {
  const char* name;
  AnyFunction real;
  std::atomic<bool> warned;
};

constexpr size_t kMostUnknown = 512;
Unknown unknowns[kMostUnknown];
thread_local Unknown* called __attribute__((tls_model("initial-exec"))) = nullptr;

__attribute__((noinline, no_sanitize("address"))) Returned forward(PARAMETERS) {
  Unknown& unknown = *called;
  Context* const context = Context::recorded();
  if (ApiScope::inside() || (!context && unknown.name[0] != 'e')) return unknown.real(ARGUMENTS);
  const ApiScope scope(ApiScope::waits);
  if (!unknown.warned.exchange(true))
    logWarning(std::string(unknown.name) + " is unknown to Carbon, and will not be replayed");
  const Returned returned = unknown.real(ARGUMENTS);
  // Otherwise its error would be taken for that of the next call.
  if (context) context->takeError();
  if (settings().recordUnknownCalls) record::carbonGlUnknownCall(unknown.name);
  return returned;
}

template <size_t index>
__attribute__((no_sanitize("address"))) Returned entryPoint(PARAMETERS) {
  called = &unknowns[index];
  return forward(ARGUMENTS);
}

template <size_t... indices>
constexpr std::array<AnyFunction, sizeof...(indices)> entryPoints(std::index_sequence<indices...>) {
  return {entryPoint<indices>...};
}

}  // namespace

void* unknownEntryPoint(const char* name, void* real) {
  static constexpr auto all = entryPoints(std::make_index_sequence<kMostUnknown>());
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  for (size_t at = 0; at < kMostUnknown && sizeof(Word) == 8; at++) {
    Unknown& unknown = unknowns[at];
    if (!unknown.name) {
      unknown.real = reinterpret_cast<AnyFunction>(real);
      unknown.name = strdup(name);
    }
    if (!strcmp(unknown.name, name)) return reinterpret_cast<void*>(all[at]);
  }
  return real;
}

}  // namespace carbon::gles
