#include <signal.h>

#include <mutex>
#include <optional>

#include "recorder/file-size-limit.h"
#include "recorder/memory/pages.h"
#include "recorder/memory/spin-lock.h"
#include "recorder/memory/write-watcher.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

class PageGuardWatcher;

/** Guards the list and the state of every page. Whoever holds it touches no guarded page. */
SpinLock guardsLock;
std::vector<PageGuardWatcher*>& guards = *new std::vector<PageGuardWatcher*>;
struct sigaction programsAction;

void installHandler();

class PageGuardWatcher : public WriteWatcher {
 public:
  PageGuardWatcher(size_t size, std::function<void(size_t)> refresh)
      : refresh_(std::move(refresh)), access_(pagesIn(size), resting_) {
    // Two views of one file let the recorder fill a page while it is still closed to the program.
    const int file = memfd_create("carbon-shadow", MFD_CLOEXEC);
    const bool sized = file >= 0 && withinFileSizeLimit(size) && ftruncate(file, off_t(size)) == 0;
    if (sized) {
      bytes = open_.emplace(size, file).get();
      view = bytes ? guarded_.emplace(size, file).get() : nullptr;
    }
    if (file >= 0) close(file);
    if (!view) return;
    mprotect(view, size, resting_);
    const std::lock_guard lock(guardsLock);
    installHandler();
    guards.push_back(this);
  }

  ~PageGuardWatcher() override {
    const std::lock_guard lock(guardsLock);
    std::erase(guards, this);
  }

  void scan(Range pages, const Examine& examine) override {
    std::vector<size_t> written;
    {
      const std::lock_guard lock(guardsLock);
      installHandler();
      bool opened = false;
      for (size_t page = pages.begin; page < pages.end; page++) {
        if (access_[page] & PROT_WRITE) written.push_back(page);
        opened |= access_[page] != resting_;
      }
      if (opened) allow(pages, resting_);
    }
    for (const size_t page : written) examine(page);
  }

  /** Opens the page at `address` one step further. A write to a closed page faults twice. */
  bool handleFault(uintptr_t address) {
    const size_t page = (address - uintptr_t(view)) / pageSize();
    if (page >= access_.size()) return false;
    const bool closed = access_[page] == PROT_NONE;
    if (closed || syncOnWrite_) refresh_(page);
    allow({page, page + 1}, closed ? PROT_READ : PROT_READ | PROT_WRITE);
    return true;
  }

 private:
  static bool syncs(const char* kind) {
    const std::string& level = settings().pageGuardSync;
    return level == "read_write" || level == "rw" || level == kind || level == std::string(1, kind[0]);
  }

  void allow(Range pages, uint8_t access) {
    if (mprotect(view + pages.begin * pageSize(), pages.size() * pageSize(), access) != 0) {
      // The process has too many separate mappings. Opening every page joins ours into one.
      pages = {0, access_.size()};
      access = PROT_READ | PROT_WRITE;
      mprotect(view, pages.size() * pageSize(), access);
    }
    std::fill_n(access_.begin() + ptrdiff_t(pages.begin), pages.size(), access);
  }

  const bool syncOnWrite_ = syncs("write");
  const uint8_t resting_ = syncs("read") ? PROT_NONE : PROT_READ;
  const std::function<void(size_t)> refresh_;
  std::vector<uint8_t> access_;
  std::optional<Pages> open_;
  std::optional<Pages> guarded_;
};

void onFault(int signal, siginfo_t* info, void* context) {
  const int savedErrno = errno;
  struct sigaction next;
  {
    const std::lock_guard lock(guardsLock);
    for (PageGuardWatcher* guard : guards) {
      if (info->si_code <= 0 || !guard->handleFault(uintptr_t(info->si_addr))) continue;
      errno = savedErrno;
      return;
    }
    next = programsAction;
    if (next.sa_flags & SA_RESETHAND) programsAction = {};
  }
  // The program's handler may pass the fault to the one that it replaced, which is this one. It then finds the mark.
  constexpr int kPassedOn = 0x4352424e;
  if (next.sa_handler == SIG_DFL || next.sa_handler == SIG_IGN || info->si_errno == kPassedOn) {
    ::signal(signal, SIG_DFL);
    raise(signal);
    return;
  }
  info->si_errno = kPassedOn;
  if (next.sa_flags & SA_SIGINFO)
    next.sa_sigaction(signal, info, context);
  else
    next.sa_handler(signal);
}

/** Also takes the place back from a handler that the program has installed since. */
void installHandler() {
  struct sigaction ours = {}, found = {};
  sigaction(SIGSEGV, nullptr, &found);
  if (found.sa_sigaction == onFault) return;
  ours.sa_sigaction = onFault;
  ours.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART | SA_NODEFER;
  sigaction(SIGSEGV, &ours, &programsAction);
}

}  // namespace

std::unique_ptr<WriteWatcher> watchByGuarding(size_t size, std::function<void(size_t page)> refresh) {
  auto watcher = std::make_unique<PageGuardWatcher>(size, std::move(refresh));
  return watcher->view ? std::move(watcher) : nullptr;
}

}  // namespace carbon
