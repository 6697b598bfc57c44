// `outputCalls`. Calls are printed from their encoded form, so no API needs code for it.
#pragma once

#include <cstdint>
#include <span>

namespace carbon {

void teachCallPrinter(const char* signatureJson);

/** Logs a call, given as its tag and payload, whose signatures have been taught. */
void printCall(uint64_t number, uint32_t thread, std::span<const uint8_t> call);

}  // namespace carbon
