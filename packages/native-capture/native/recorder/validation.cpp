#include "recorder/validation.h"

#include <memory>

#include "recorder/api-scope.h"
#include "recorder/call-record.h"
#include "recorder/log.h"
#include "recorder/own-commands.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

constexpr const char* kLevels[] = {"verbose", "information", "warning", "error"};

struct Message {
  Severity severity;
  std::string text;
};

/** A plain pointer, since the program may call the API after a thread's destructors have run. */
thread_local std::vector<Message>* raised = nullptr;

}  // namespace

bool wantsValidation(Severity severity) {
  const Settings& chosen = settings();
  const bool wanted[] = {chosen.apiValidationVerbose, chosen.apiValidationInformation, chosen.apiValidationWarning,
                         chosen.apiValidationError};
  return chosen.apiValidationEnable && wanted[size_t(severity)];
}

void reportValidation(Severity severity, std::string_view text) {
  if (!wantsValidation(severity)) return;
  logLine(std::string("validation ") + kLevels[size_t(severity)], text);
  if (!settings().apiValidationRecord) return;
  if (!raised) raised = new std::vector<Message>;
  raised->push_back({severity, std::string(text)});
  if (ApiScope::inside())
    ApiScope::addChore(ApiScope::kRecordMessages);
  else
    recordValidationMessages();
}

void recordValidationMessages() {
  const std::unique_ptr<std::vector<Message>> messages(std::exchange(raised, nullptr));
  if (!messages) return;
  for (const auto& [severity, text] : *messages) {
    CallRecord record(own::carbonValidationMessage);
    record.string(kLevels[size_t(severity)]);
    record.string(text.c_str());
    record.commit();
  }
}

}  // namespace carbon
