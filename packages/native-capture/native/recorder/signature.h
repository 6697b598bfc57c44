#pragma once

#include <atomic>
#include <cstdint>

namespace carbon {

/** The description of a command or type, which a trace stores before its first use. */
struct Signature {
  const char* json;
  /** The types that it names, up to a null. */
  Signature* const* needs;
  uint32_t commandId;
  /** The generation of the `Recording` that has it. A forked child starts a new one. */
  std::atomic<uint32_t> storedIn{0};
};

}  // namespace carbon
