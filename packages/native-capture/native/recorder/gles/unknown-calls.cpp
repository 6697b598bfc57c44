// Entry points that the model lacks. Their extensions are hidden, but a program may call them all the same.
#include "recorder/gles/unknown-calls.h"

#include <array>
#include <cstring>
#include <map>

#include "gles/hooks.h"
#include "recorder/gles/mappings.h"
#include "recorder/inexact.h"
#include "recorder/log.h"
#include "recorder/settings.h"

namespace carbon::gles {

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
  /** The entry point of the recorded command that it is an alias of, or null. */
  AnyFunction aliased;
  std::atomic<bool> warned, changedState;
};

// A loader asks for every command of desktop OpenGL, of which there are over 3,000. Each entry point only notes its
// own index, and that is a few bytes in assembly. Compiled ones are too large to have so many.
#if defined(__x86_64__)
#define MOST_UNKNOWN 4096
#else
#define MOST_UNKNOWN 512
#endif
static Unknown unknowns[MOST_UNKNOWN];

static void report(Unknown& unknown, bool failed) {
  const std::string_view name = unknown.name;
  const bool changesState =
      !failed && name.starts_with("gl") && !name.starts_with("glGet") && !name.starts_with("glIs");
  if ((changesState ? unknown.changedState : unknown.warned).exchange(true)) return;
  const std::string text = std::string(name) + " is unknown to Carbon, and will not be replayed";
  changesState ? noteInexact("the OpenGL ES context", text) : logWarning(text);
}

extern "C" {

__attribute__((used)) thread_local uint32_t carbonCalledUnknown __attribute__((tls_model("initial-exec"))) = 0;

__attribute__((used, noinline, no_sanitize("address"))) Returned carbonForwardUnknown(PARAMETERS) {
  Unknown& unknown = unknowns[carbonCalledUnknown];
  Context* const context = Context::recorded();
  if (ApiScope::inside() || (!context && unknown.name[0] != 'e')) return unknown.real(ARGUMENTS);
  if (unknown.aliased) return unknown.aliased(ARGUMENTS);
  const ApiScope scope(ApiScope::waits);
  // It may draw from a mapping.
  pushMappings(context);
  const Returned returned = unknown.real(ARGUMENTS);
  // Otherwise its error would be taken for that of the next call.
  const bool failed = context && context->takeError();
  report(unknown, failed);
  if (settings().recordUnknownCalls) record::carbonGlUnknownCall(unknown.name);
  return returned;
}

}  // extern "C"

#if defined(__x86_64__)

#define TEXT(words) #words
#define EXPANDED(words) TEXT(words)
// Each is 16 bytes long. Neither r10 nor r11 holds an argument.
asm(R"(
  .pushsection .text
  .hidden carbonUnknownEntryPoints
  .globl carbonUnknownEntryPoints
  .balign 16
carbonUnknownEntryPoints:
  .set .Lindex, 0
  .rept )" EXPANDED(MOST_UNKNOWN) R"(
  endbr64
  movl $.Lindex, %r11d
  jmp .Lforward
  .balign 16
  .set .Lindex, .Lindex + 1
  .endr
.Lforward:
  movq carbonCalledUnknown@gottpoff(%rip), %r10
  movl %r11d, %fs:(%r10)
  jmp carbonForwardUnknown
  .popsection
)");
extern "C" __attribute__((visibility("hidden"))) uint8_t carbonUnknownEntryPoints[][16];

static void* entryPointAt(size_t index) { return carbonUnknownEntryPoints[index]; }

#else

template <size_t index>
__attribute__((no_sanitize("address"))) static Returned entryPoint(PARAMETERS) {
  carbonCalledUnknown = index;
  return carbonForwardUnknown(ARGUMENTS);
}

static void* entryPointAt(size_t index) {
  static constexpr auto all = []<size_t... indices>(std::index_sequence<indices...>) {
    return std::array<AnyFunction, MOST_UNKNOWN>{entryPoint<indices>...};
  }(std::make_index_sequence<MOST_UNKNOWN>());
  return reinterpret_cast<void*>(all[index]);
}

#endif

void* unknownEntryPoint(const char* name, void* real) {
  static std::mutex mutex;
  // Two libraries may each have a function of one name.
  static auto& indices = *new std::map<std::pair<std::string, void*>, size_t>;
  const std::lock_guard lock(mutex);
  if (const auto known = indices.find({name, real}); known != indices.end()) return entryPointAt(known->second);
  const size_t index = indices.size();
  if (index == MOST_UNKNOWN || sizeof(Word) != 8) {
    if (static bool said; !std::exchange(said, true))
      logWarning(std::string("calls of ") + name + " and of later commands that are unknown to Carbon go unnoticed");
    return real;
  }
  const EntryPoint* aliased = findAliased(name);
  unknowns[index].name = indices.emplace(std::pair(name, real), index).first->first.first.c_str();
  unknowns[index].real = reinterpret_cast<AnyFunction>(real);
  unknowns[index].aliased = aliased ? reinterpret_cast<AnyFunction>(aliased->function) : nullptr;
  return entryPointAt(index);
}

}  // namespace carbon::gles
