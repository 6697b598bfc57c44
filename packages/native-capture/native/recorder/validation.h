#pragma once

#include <string_view>

namespace carbon {

enum class Severity { verbose, information, warning, error };

/** Whether validation is on, and messages of this severity are wanted. */
bool wantsValidation(Severity severity);

/** Logs a message of the API's validation if it is wanted, and records it after the call that this thread is in. */
void reportValidation(Severity severity, std::string_view text);

/** Records the messages that this thread has raised. `ApiScope` calls it. */
void recordValidationMessages();

}  // namespace carbon
