#pragma once

#include <atomic>

namespace carbon::gles {

/** The driver's function. The recorder and the player each define how it is found. */
void* resolveFunction(const char* name);

struct UntypedFunction {
  const char* name;
  std::atomic<void*> address{nullptr};

  __attribute__((noinline)) void* resolve() { return address = resolveFunction(name); }
};

/** A function of the driver, found at first use. Such an address serves every context. */
template <class Pointer>
struct Function;

template <class Result, class... Params>
struct Function<Result (*)(Params...)> : UntypedFunction {
  using Pointer = Result (*)(Params...);

  constexpr explicit Function(const char* name) : UntypedFunction{name} {}

  Pointer get() {
    void* known = address.load(std::memory_order_relaxed);
    return reinterpret_cast<Pointer>(known ? known : resolve());
  }
  Result operator()(Params... params) { return get()(params...); }
};

}  // namespace carbon::gles
