#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include <mutex>

#include "recorder/memory/pages.h"
#include "recorder/memory/write-watcher.h"

namespace carbon {
namespace {

// From the interface of Linux 6.7, which older headers lack.
constexpr uint64_t kProtectUnpopulated = 1 << 13;
constexpr uint64_t kProtectAsync = 1 << 15;
constexpr uint64_t kPageIsWritten = 1 << 1;
constexpr uint64_t kCheckAsync = 1 << 1;

struct ScanRegion {
  uint64_t start, end, categories;
};

struct ScanRequest {
  uint64_t size, flags, start, end, walkEnd, regions, regionCount, maxPages;
  uint64_t inverted, required, anyOf, returned;
};

constexpr unsigned long kPagemapScan = _IOWR('f', 16, ScanRequest);

/** Both descriptors act on the process that opened them, so a forked child needs its own. */
struct Kernel {
  pid_t process = 0;
  int faults = -1;
  int pagemap = -1;

  static Kernel get() {
    static std::mutex mutex;
    static Kernel kernel;
    const std::lock_guard lock(mutex);
    if (kernel.process == getpid()) return kernel;
    kernel = {getpid(), int(syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY)), -1};
    uffdio_api api{UFFD_API, kProtectAsync | kProtectUnpopulated, 0};
    if (ioctl(kernel.faults, UFFDIO_API, &api) == 0) kernel.pagemap = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
    return kernel;
  }
};

/**
 * A fault costs as much as comparing a page dozens of times. So a written page stays unprotected, and is compared at
 * each scan, until it has been quiet for about that many. A busy mapping thus costs what comparing costs, and a
 * quiet one almost nothing.
 */
class WriteProtectWatcher : public WriteWatcher {
 public:
  explicit WriteProtectWatcher(size_t size) : pages_(size), quietScans_(pagesIn(size)) {
    if (!pages_.get() || kernel_.pagemap < 0) return;
    // A huge page would be written, and compared, as a whole.
    madvise(pages_.get(), size, MADV_NOHUGEPAGE);
    uffdio_register registration{bytesOf({0, pagesIn(size)}), UFFDIO_REGISTER_MODE_WP, 0};
    if (ioctl(kernel_.faults, UFFDIO_REGISTER, &registration) == 0 && protect({0, pagesIn(size)})) {
      view = bytes = pages_.get();
    }
  }

  void scan(Range pages, const Examine& examine) override {
    const uint64_t base = uint64_t(bytes);
    while (!pages.empty()) {
      ScanRegion regions[256];
      const uffdio_range range = bytesOf(pages);
      ScanRequest request{sizeof request,     kCheckAsync, range.start, range.start + range.len, 0, uint64_t(regions),
                          std::size(regions), 0,           0,           kPageIsWritten,          0, kPageIsWritten};
      const int count = getpid() == kernel_.process ? ioctl(kernel_.pagemap, kPagemapScan, &request) : -1;
      if (count < 0) {
        // The program has closed our descriptors, or forked.
        for (size_t page = pages.begin; page < pages.end; page++) examine(page);
        return;
      }
      for (int at = 0; at < count; at++) {
        visit({(regions[at].start - base) / pageSize(), (regions[at].end - base) / pageSize()}, examine);
      }
      pages.begin = (std::max(request.walkEnd, count ? regions[count - 1].end : 0) - base) / pageSize();
    }
  }

  /** They then count as written, and so are compared until they have been quiet for long enough. */
  void expectWrites(Range pages) override {
    uffdio_writeprotect request{bytesOf(pages), 0};
    if (ioctl(kernel_.faults, UFFDIO_WRITEPROTECT, &request) == 0) {
      populate(bytes + pages.begin * pageSize(), pages.size() * pageSize());
    }
  }

 private:
  static constexpr uint8_t kScansBeforeProtecting = 48;

  uffdio_range bytesOf(Range pages) const {
    return {uint64_t(pages_.get()) + pages.begin * pageSize(), pages.size() * pageSize()};
  }

  bool protect(Range pages) const {
    uffdio_writeprotect request{bytesOf(pages), UFFDIO_WRITEPROTECT_MODE_WP};
    return ioctl(kernel_.faults, UFFDIO_WRITEPROTECT, &request) == 0;
  }

  void visit(Range written, const Examine& examine) {
    for (size_t page = written.begin; page < written.end;) {
      size_t end = page;
      while (end < written.end && quietScans_[end] == kScansBeforeProtecting) end++;
      if (end == page) {
        quietScans_[page] = examine(page) ? 0 : quietScans_[page] + 1;
        page++;
        continue;
      }
      // Protecting comes first, so that a write during the last look is seen by the next scan.
      protect({page, end});
      for (; page < end; page++) {
        examine(page);
        quietScans_[page] = 0;
      }
    }
  }

  const Kernel kernel_ = Kernel::get();
  const Pages pages_;
  std::vector<uint8_t> quietScans_;
};

}  // namespace

std::unique_ptr<WriteWatcher> watchByWriteProtection(size_t size) {
  auto watcher = std::make_unique<WriteProtectWatcher>(size);
  return watcher->view ? std::move(watcher) : nullptr;
}

}  // namespace carbon
