#include "player/opencl/svm-allocations.h"

#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#include "core/opencl/svm-access.h"
#include "player/opencl/player.h"

namespace carbon::opencl {
namespace {

const size_t kPage = size_t(sysconf(_SC_PAGESIZE));

uint8_t* pointerTo(uint64_t address) { return reinterpret_cast<uint8_t*>(address); }
Range rangeOf(const SvmAllocations::Allocation& allocation) {
  return {allocation.recorded, allocation.recorded + allocation.bytes.size()};
}

/** PoCL's CPU device has always been able to, and says so from version 6. */
bool takesAnyAddress(const Driver& cl, cl_context context) {
  return std::ranges::all_of(askList<cl_device_id>(cl.clGetContextInfo, context, CL_CONTEXT_DEVICES), [&](auto device) {
    if (ask<cl_bitfield>(cl.clGetDeviceInfo, device, CL_DEVICE_SVM_CAPABILITIES) & CL_DEVICE_SVM_FINE_GRAIN_SYSTEM)
      return true;
    const auto platform = ask<cl_platform_id>(cl.clGetDeviceInfo, device, CL_DEVICE_PLATFORM);
    return runsOnHost(cl, context) &&
           askText(cl.clGetPlatformInfo, platform, CL_PLATFORM_VERSION).find("PoCL 3.") != std::string::npos;
  });
}

/** Whole pages go back to the system. */
void zeroPinned(Range range) {
  const Range whole{(range.begin + kPage - 1) / kPage * kPage, range.end / kPage * kPage};
  if (whole.empty()) return void(memset(pointerTo(range.begin), 0, range.size()));
  memset(pointerTo(range.begin), 0, whole.begin - range.begin);
  madvise(pointerTo(whole.begin), whole.size(), MADV_DONTNEED);
  memset(pointerTo(whole.end), 0, range.end - whole.end);
}

}  // namespace

void* SvmAllocations::allocate(uint64_t id, cl_context context, cl_svm_mem_flags flags, size_t size, cl_uint alignment,
                               uint64_t recorded) {
  if (!size || recorded + size + kPage < recorded || live_.contains(id)) throw CallError("the allocation is damaged");
  const Driver& cl = player_.cl();
  const Range range{recorded, recorded + size};
  collect(range);
  const bool pinned = pin(context, range);
  auto* start =
      pinned ? pointerTo(recorded) : static_cast<uint8_t*>(required(cl.clSVMAlloc)(context, flags, size, alignment));
  if (!start) throw CallError("the driver gave no shared virtual memory");
  if (!pinned) {
    require(accessSvm(cl, context, start, size, [&] { memset(start, 0, size); }), "clearing the memory");
    constexpr const char* kMoved =
        "SVM cannot have its recorded addresses here, so stored pointers are found by their values";
    // A bake plays only a set-up, and stops at any warning. What it reads back gets the recorded addresses again.
    Session& session = player_.session;
    session.call.setup && !session.options.check ? session.note(kMoved) : session.warn(kMoved);
  }
  if (!pinned || hasMoved()) {
    addMove(toReplayed_, recorded, {size, reinterpret_cast<uintptr_t>(start)});
    addMove(toRecorded_, reinterpret_cast<uintptr_t>(start), {size, recorded});
  }
  cl.clRetainContext(context);
  live_[id] = {context, recorded, {start, size}, pinned};
  return start;
}

bool SvmAllocations::pin(cl_context context, Range range) {
  if (range.begin < kPage || pinned_.overlaps(range) || !takesAnyAddress(player_.cl(), context)) return false;
  RangeSet missing;
  missing.add({range.begin / kPage * kPage, (range.end + kPage - 1) / kPage * kPage});
  for (const Range own : pages_.within(missing.within()[0])) missing.remove(own);
  for (const Range gap : missing.within()) {
    void* pages = mmap(pointerTo(gap.begin), gap.size(), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
    if (pages != pointerTo(gap.begin)) {
      if (pages != MAP_FAILED) munmap(pages, gap.size());
      return false;
    }
    pages_.add(gap);
  }
  pinned_.add(range);
  return true;
}

void SvmAllocations::keepUntil(uint64_t id, cl_event event) {
  at(id);
  player_.cl().clRetainEvent(event);
  if (const cl_event earlier = std::exchange(live_[id].lastUse, event)) player_.cl().clReleaseEvent(earlier);
}

void SvmAllocations::free(uint64_t id) {
  at(id);
  if (!std::ranges::count(freed_, id)) freed_.push_back(id);
  collect({});
}

void SvmAllocations::collect(Range needed) {
  const Driver& cl = player_.cl();
  std::erase_if(freed_, [&](uint64_t id) {
    const Allocation& each = live_.at(id);
    if (each.lastUse) {
      const bool isBusy = ask<cl_int>(cl.clGetEventInfo, each.lastUse, CL_EVENT_COMMAND_EXECUTION_STATUS) > CL_COMPLETE;
      if (isBusy && rangeOf(each).within(needed).empty()) return false;
      player_.await(each.lastUse);
      cl.clReleaseEvent(each.lastUse);
    } else {
      // The program may have learned of the end of the memory's last use in a way that left no record.
      player_.finishQueues();
    }
    if (each.pinned) {
      zeroPinned(rangeOf(each));
      pinned_.remove(rangeOf(each));
    } else {
      cl.clSVMFree(each.context, each.bytes.data());
    }
    cl.clReleaseContext(each.context);
    live_.erase(id);
    player_.count(id, -1);
    return true;
  });
}

const SvmAllocations::Allocation& SvmAllocations::at(uint64_t id) const {
  const auto found = live_.find(id);
  if (found == live_.end()) throw CallError("cl_svm " + std::to_string(id) + " does not exist");
  return found->second;
}

bool SvmAllocations::holds(uint64_t id, uint64_t offset, uint64_t size) const {
  const auto found = live_.find(id);
  if (found == live_.end()) return player_.session.host;
  return offset <= found->second.bytes.size() && size <= found->second.bytes.size() - offset;
}

bool SvmAllocations::matches(const HostView& view, uint64_t hash) const {
  if (view.hash() == hash) return true;
  if (!hasMoved()) return false;
  std::vector<uint8_t> storage;
  const auto packed = view.packed(storage);
  std::vector<uint8_t> bytes(packed.begin(), packed.end());
  toRecorded(bytes);
  return HostView::ofBytes(bytes.data(), bytes.size()).hash() == hash;
}

void SvmAllocations::addMove(Moves& moves, uint64_t from, Move move) {
  auto at = moves.lower_bound(from);
  if (at != moves.begin() && std::prev(at)->first + std::prev(at)->second.size > from) --at;
  while (at != moves.end() && at->first < from + move.size) at = moves.erase(at);
  moves[from] = move;
}

void SvmAllocations::relocate(const Moves& moves, std::span<uint8_t> bytes) {
  if (moves.empty()) return;
  for (size_t at = 0; at + sizeof(uint64_t) <= bytes.size(); at += sizeof(uint64_t)) {
    uint64_t word;
    memcpy(&word, &bytes[at], sizeof word);
    if (word < moves.begin()->first) continue;
    const auto& [from, move] = *std::prev(moves.upper_bound(word));
    // A pointer may stand just past the end.
    if (word - from > move.size) continue;
    word += move.to - from;
    memcpy(&bytes[at], &word, sizeof word);
  }
}

}  // namespace carbon::opencl
