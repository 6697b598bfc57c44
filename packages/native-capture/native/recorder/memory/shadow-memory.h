#pragma once

#include "recorder/memory/pages.h"
#include "recorder/memory/run-batch.h"
#include "recorder/memory/spin-lock.h"
#include "recorder/memory/write-watcher.h"

namespace carbon {

/**
 * Stands between a program and mapped device memory. There are three copies: the program's view, the real mapping,
 * and a reference that holds what both last agreed on. A byte that differs in the view was written by the host, and
 * one that differs in the mapping by the device, even while both write the same page.
 *
 * The view and the reference start as zeros, and so must the real memory. The caller serialises `push` and `pull`.
 */
class ShadowMemory {
 public:
  struct PushRules {
    /** Where the device may be writing now. Only bytes that changed may be copied there. */
    const RangeSet& deviceMayWrite;
    /** Values that may be device addresses. Such a word is recorded whole, so that a player can translate it. */
    Range addresses;
    /** If given, it gains the runs that the host has changed. */
    RangeSet* changed = nullptr;
  };

  /** @param programOwned Host memory that the program imported, to serve as the view. Null if memory has run out. */
  static std::unique_ptr<ShadowMemory> create(uint8_t* real, size_t size, uint8_t* programOwned = nullptr);

  uint8_t* view() const { return watcher_->view; }
  const uint8_t* reference() const { return reference_.get(); }

  /** Copies the host's writes in the pages of `range` to the device and into `batch`. Returns the span of them. */
  Range push(Range range, const PushRules& rules, RunBatch& batch);
  /** Copies the device's writes in `range` to the program, and adds their span in each page to `changed`. */
  void pull(Range range, RangeSet& changed);

  /**
   * What the device wrote for objects that are gone. Once the host writes to such a page, all of this in the page is
   * recorded as the host's: bytes that happen to be equal would otherwise tie a trim to that old work.
   */
  RangeSet staleDeviceWrites;

 private:
  ShadowMemory(uint8_t* real, size_t size) : real_(real), size_(size), reference_(size) {}
  Range bytesOf(size_t page) const { return Range{page * pageSize(), (page + 1) * pageSize()}.within({0, size_}); }
  const uint8_t* knownAt(size_t offset) const;
  bool pushPage(Range page, const PushRules& rules, RunBatch& batch);
  Range pullPiece(Range piece);

  uint8_t* const real_;
  const size_t size_;
  const Pages reference_;
  /** By page: whether the reference has been written. Reading one that has not would cost a page fault. */
  std::vector<std::atomic<bool>> written_ = std::vector<std::atomic<bool>>(pagesIn(size_));
  FillingBlocks filling_{size_};
  const std::vector<uint8_t> zeros_ = std::vector<uint8_t>(pageSize());
  std::vector<Range> runs_;
  std::vector<uint8_t> snapshot_ = std::vector<uint8_t>(pageSize());
  /** Guards the reference against a fault handler's `pullPiece`. */
  SpinLock lock_;
  std::unique_ptr<WriteWatcher> watcher_;
};

}  // namespace carbon
