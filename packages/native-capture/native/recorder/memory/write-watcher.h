#pragma once

#include <functional>
#include <memory>

#include "core/range-set.h"

namespace carbon {

/** Owns the memory that the program is given, and knows which of its pages may have been written. */
class WriteWatcher {
 public:
  /** Looks at one page, and returns whether it had changed. */
  using Examine = std::function<bool(size_t page)>;

  virtual ~WriteWatcher() = default;

  /** Visits in order each of `pages` that may have been written since it was last visited. */
  virtual void scan(Range pages, const Examine& examine) = 0;

  /** A hint that most of these pages will soon be written. It may come during a scan. */
  virtual void expectWrites(Range /*pages*/) {}

  /** For the program. */
  uint8_t* view = nullptr;
  /** The same bytes for the recorder, which must never fault on them. */
  uint8_t* bytes = nullptr;
};

// Each returns null where its method is not to be had.

/** Suspects every page. With `programOwned`, it watches that memory and allocates none. */
std::unique_ptr<WriteWatcher> watchByComparing(size_t size, uint8_t* programOwned = nullptr);
/** Asks the kernel, through asynchronous userfaultfd write-protection. Linux 6.7 and later. */
std::unique_ptr<WriteWatcher> watchByWriteProtection(size_t size);
/** Protects pages and catches SIGSEGV. `refresh` brings one page up to date, and must be safe in a signal handler. */
std::unique_ptr<WriteWatcher> watchByGuarding(size_t size, std::function<void(size_t page)> refresh);

}  // namespace carbon
