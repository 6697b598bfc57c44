#include "recorder/opencl/host-memory.h"

#include <map>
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

/** How many of the commands that have not been seen to end use each storage. The caller holds the lock. */
std::map<Storage*, size_t> usersIn(const Uses& commands) {
  std::map<Storage*, size_t> counts;
  for (const auto& use : commands) {
    if (use->ended) continue;
    for (const auto& storage : use->storages) counts[storage.get()]++;
  }
  return counts;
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
  Uses all;
  std::map<Storage*, ChangedRuns> found;
  {
    const auto lock = lockStorage();
    std::ranges::copy_if(uses, std::back_inserter(all), [](const auto& use) { return !use->ended; });
    for (const auto& [storage, count] : usersIn(all)) {
      // A user that is not listed yet is being enqueued on another thread, and may be running.
      if (count != storage->users || storage->stale || !isReadable(*storage)) continue;
      if (storage->owner || storage->fineGrained) found.try_emplace(storage, storage->copy, storage->bytes, true);
    }
  }
  // Asked only now, since a command may have begun, or even ended, during the comparison.
  for (const auto& use : all) {
    if (use->command.status() > CL_RUNNING) continue;
    for (const auto& storage : use->storages) found.erase(storage.get());
  }
  const auto lock = lockStorage();
  const auto still = usersIn(all);
  for (const auto& [storage, changed] : found) {
    if (still.contains(storage) && still.at(storage) == storage->users && isReadable(*storage))
      recordChanges(*storage, changed);
  }
}

}  // namespace carbon::opencl
