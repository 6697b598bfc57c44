#include <optional>

#include "recorder/memory/pages.h"
#include "recorder/memory/write-watcher.h"

namespace carbon {
namespace {

class CompareWatcher : public WriteWatcher {
 public:
  CompareWatcher(size_t size, uint8_t* programOwned) {
    view = bytes = programOwned ? programOwned : pages_.emplace(size).get();
  }

  void scan(Range pages, const Examine& examine) override {
    for (size_t page = pages.begin; page < pages.end; page++) examine(page);
  }

 private:
  std::optional<Pages> pages_;
};

}  // namespace

std::unique_ptr<WriteWatcher> watchByComparing(size_t size, uint8_t* programOwned) {
  auto watcher = std::make_unique<CompareWatcher>(size, programOwned);
  return watcher->view ? std::move(watcher) : nullptr;
}

}  // namespace carbon
