#include "recorder/opencl/host-memory.h"

#include <set>

#include "opencl/hooks.h"
#include "recorder/opencl/changed-runs.h"
#include "recorder/opencl/events.h"
#include "recorder/opencl/followed-event.h"
#include "recorder/settings.h"

namespace carbon::opencl {
namespace {

/** A command that uses watched memory. */
struct Use {
  Use(Storages storages, cl_event event) : storages(std::move(storages)), command(event) {}

  const Storages storages;
  const FollowedEvent command;
  bool ended = false;
};

using Uses = std::vector<std::shared_ptr<Use>>;

/** Under `lockStorage`. */
Uses& uses = *new Uses;

Uses usesNow() {
  const auto lock = lockStorage();
  return uses;
}

bool isReadable(const Storage& storage) { return storage.watched && !storage.bytes.empty() && storage.references > 0; }

void recordRuns(const Storage& storage, std::span<const cl_buffer_region> runs, std::span<const uint8_t> bytes) {
  if (runs.empty()) return;
  if (storage.owner) {
    record::carbonWriteHostMemory(storage.owner, cl_uint(runs.size()), runs.data(), bytes.size(), bytes.data());
  } else {
    record::carbonWriteSVM(storage.svm(), cl_uint(runs.size()), runs.data(), bytes.size(), bytes.data());
  }
}

void recordChanges(Storage& storage, const ChangedRuns& changed) {
  recordRuns(storage, changed.runs, changed.bytes);
  changed.applyTo(storage.copy);
}

/** The storages of those commands that are running, or have run unnoticed. */
std::set<const Storage*> touchedBy(const Uses& commands) {
  std::set<const Storage*> touched;
  for (const auto& use : commands) {
    if (use->command.status() > CL_RUNNING) continue;
    const auto lock = lockStorage();
    for (const auto& storage : use->storages) {
      if (!use->ended) touched.insert(storage.get());
    }
  }
  return touched;
}

void takeCopy(Storage& storage) {
  // The writes to a mapping are recorded as its own.
  if (!storage.stale || !isReadable(storage) || (!storage.mappings.empty() && !storage.fineGrained)) return;
  storage.copy.assign(storage.bytes.begin(), storage.bytes.end());
  storage.stale = false;
}

}  // namespace

void watchHostMemory(Storage& storage) {
  if (!storage.fineGrained && !settings().memoryTrackingEnable) return;
  storage.watched = true;
  storage.copy.assign(storage.bytes.begin(), storage.bytes.end());
}

void recordHostWrites(Storage& storage) {
  if (storage.users || storage.stale || !isReadable(storage)) return;
  recordChanges(storage, ChangedRuns(storage.copy, storage.bytes, programMayHoldQueues()));
}

void recordArrival(const HostView& view, const Storage* source) {
  const auto lock = lockStorage();
  for (const auto& storage : storagesIn(view.extent())) {
    if (storage.get() == source || (!storage->mappings.empty() && !storage->fineGrained)) continue;
    std::vector<cl_buffer_region> runs;
    std::vector<uint8_t> bytes;
    uint8_t* const start = storage->bytes.data();
    for (size_t index = 0; index < view.rows * view.slices; index++) {
      uint8_t* const first = std::max(view.row(index), start);
      uint8_t* const last = std::min(view.row(index) + view.rowSize, start + storage->bytes.size());
      if (first >= last) continue;
      runs.push_back({size_t(first - start), size_t(last - first)});
      bytes.insert(bytes.end(), first, last);
      if (storage->watched) std::copy(first, last, storage->copy.data() + (first - start));
    }
    recordRuns(*storage, runs, bytes);
  }
}

void followUse(Storages storages, cl_event event) {
  auto use = event ? std::make_shared<Use>(storages, event) : nullptr;
  const auto lock = lockStorage();
  if (use) return uses.push_back(std::move(use));
  for (const auto& storage : storages) storage->users--;
}

void noticeIdleHostMemory(cl_event complete) {
  // Declared first, so that no event is released under the lock.
  const Uses all = usesNow();
  if (all.empty()) return;
  Uses finished, others;
  for (const auto& use : all) (use->command.hasEnded(complete) ? finished : others).push_back(use);
  const bool mayAsk = !isInCallback();
  const auto touched = mayAsk ? touchedBy(others) : std::set<const Storage*>();
  const auto lock = lockStorage();
  std::erase_if(finished, [](const auto& use) { return std::exchange(use->ended, true); });
  for (const auto& use : finished) {
    for (const auto& storage : use->storages) storage->users--, storage->stale = true;
  }
  for (const auto& use : finished) {
    for (const auto& storage : use->storages) {
      if (!storage->users || (mayAsk && !touched.contains(storage.get()))) takeCopy(*storage);
    }
  }
  if (mayAsk) std::erase_if(uses, [](const auto& use) { return use->ended; });
}

void recordLateHostWrites() {
  if (isInCallback()) return;
  const Uses all = usesNow();
  std::vector<std::pair<Storage*, ChangedRuns>> found;
  {
    const auto lock = lockStorage();
    std::set<Storage*> waiting;
    for (const auto& use : all) {
      for (const auto& storage : use->storages) {
        if (!use->ended && !storage->stale && isReadable(*storage)) waiting.insert(storage.get());
      }
    }
    for (Storage* storage : waiting) found.emplace_back(storage, ChangedRuns(storage->copy, storage->bytes, true));
  }
  // Asked only now, since a command may have begun during the comparison.
  const auto touched = touchedBy(all);
  const auto lock = lockStorage();
  for (const auto& [storage, changed] : found) {
    if (!touched.contains(storage) && storage->users && isReadable(*storage)) recordChanges(*storage, changed);
  }
}

}  // namespace carbon::opencl
