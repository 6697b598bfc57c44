#pragma once

#include <stdexcept>

namespace carbon {

/** A call cannot be played. The core adds the call's name, number and frame, and goes on to the next call. */
struct CallError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/** The replay cannot go on: there is no driver, the device lacks something or is lost, or a wait ran out. */
struct FatalError : CallError {
  using CallError::CallError;
};

/** The bytes are not what the format or the command's signature says. This ends the replay too. */
struct DamagedInput : FatalError {
  using FatalError::FatalError;
};

}  // namespace carbon
