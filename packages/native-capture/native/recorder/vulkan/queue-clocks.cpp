#include "recorder/vulkan/queue-clocks.h"

#include <algorithm>

#include "recorder/vulkan/external-sync.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** On a semaphore's entry. */
constexpr uint32_t kTimeline = 1;
/** A timeline that the host never waits on must not grow for ever. Forgetting a value only delays idleness. */
constexpr size_t kMostValuesKept = 256;

}  // namespace

void after::vkCreateSemaphore(Device& owner, VkDevice, const VkSemaphoreCreateInfo* info, const void*,
                              VkSemaphore* made, VkResult result) {
  const auto* type = findLink<VkSemaphoreTypeCreateInfo>(info->pNext);
  if (result != VK_SUCCESS) return;
  const bool timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
  if (timeline) owner.entryOf(Kind::VkSemaphore, *made)->flags = kTimeline;
  if (owner.external) owner.external->add(*made, timeline, timeline ? type->initialValue : 0);
}

bool QueueClocks::covers(const Clock& later, const Clock& earlier) {
  for (size_t at = 0; at < earlier.size(); at++) {
    if (earlier[at] > (at < later.size() ? later[at] : 0)) return false;
  }
  return true;
}

void QueueClocks::merge(Clock& into, const Clock& other) {
  into.resize(std::max(into.size(), other.size()));
  for (size_t at = 0; at < other.size(); at++) into[at] = std::max(into[at], other[at]);
}

const QueueClocks::Clock* QueueClocks::reached(const Signals* signals, uint64_t value) {
  if (!signals) return nullptr;
  const auto beyond = signals->at.upper_bound(value);
  return beyond == signals->at.begin() ? nullptr : &std::prev(beyond)->second;
}

template <class Handle>
QueueClocks::Signals* QueueClocks::signalsOf(Kind kind, Handle handle) {
  if (!handle) return nullptr;
  if (!device_.stateOf<Signals>(kind, handle)) device_.attach(kind, handle, std::make_unique<Signals>());
  return device_.stateOf<Signals>(kind, handle);
}

size_t QueueClocks::indexOf(VkQueue queue) {
  const size_t index = size_t(std::ranges::find(queues_, queue) - queues_.begin());
  if (index == queues_.size()) {
    queues_.push_back(queue);
    latest_.emplace_back(index + 1);
  }
  return index;
}

uint64_t QueueClocks::valueOf(const Batch::Point& point) const {
  const HandleTable::Entry* entry = device_.entryOf(Kind::VkSemaphore, point.semaphore);
  return entry && entry->flags & kTimeline ? point.value : 0;
}

bool QueueClocks::noteHolds(size_t queue, const Batch& batch) {
  const uint64_t after = latest_[queue][queue];
  const size_t holdsBefore = holds_.size();
  for (const Batch::Point& wait : batch.waits) {
    if (!isPromised(wait.semaphore, valueOf(wait))) holds_.push_back({queue, after, wait.semaphore, wait.value});
  }
  for (const Batch::Point& point : batch.signals) {
    const Hold signal{queue, after, point.semaphore, valueOf(point)};
    if (signal.value && standsBehindHold(signal))
      heldSignals_.push_back(signal);
    else
      promise(signal);
  }
  return holds_.size() > holdsBefore;
}

void QueueClocks::bindSparse(VkQueue queue, std::span<const Batch> batches) {
  const size_t index = indexOf(queue);
  releaseHolds();
  for (const Batch& batch : batches) noteHolds(index, batch);
}

void QueueClocks::submit(VkQueue queue, std::span<const Batch> batches, VkFence fence) {
  const size_t index = indexOf(queue);
  Clock& clock = latest_[index];
  releaseHolds();
  for (const Batch& batch : batches) {
    const bool held = noteHolds(index, batch);
    for (const Batch::Point& wait : batch.waits) {
      if (const Clock* before = reached(signalsOf(Kind::VkSemaphore, wait.semaphore), valueOf(wait)))
        merge(clock, *before);
    }
    if (batch.hasWork || held) clock[index]++;
    for (const Batch::Point& signal : batch.signals) {
      Signals* signals = signalsOf(Kind::VkSemaphore, signal.semaphore);
      if (!signals || !signal.whole) continue;
      signals->at[valueOf(signal)] = clock;
      if (signals->at.size() > kMostValuesKept) signals->at.erase(signals->at.begin());
    }
  }
  if (Signals* signals = signalsOf(Kind::VkFence, fence)) signals->at[0] = clock;
  merge(submitted_, clock);
}

bool QueueClocks::isPromised(VkSemaphore semaphore, uint64_t value) {
  const Signals* signals = signalsOf(Kind::VkSemaphore, semaphore);
  if (!signals || signals->promised >= value || !device_.vk.vkGetSemaphoreCounterValue) return true;
  // The host, or whoever shares it, may have signalled it.
  uint64_t now = 0;
  return device_.vk.vkGetSemaphoreCounterValue(device_.handle, semaphore, &now) != VK_SUCCESS || now >= value;
}

bool QueueClocks::standsBehindHold(const Hold& signal) const {
  return std::ranges::any_of(
      holds_, [&](const Hold& hold) { return hold.queue == signal.queue && hold.after <= signal.after; });
}

void QueueClocks::promise(const Hold& signal) {
  if (Signals* signals = signalsOf(Kind::VkSemaphore, signal.semaphore))
    signals->promised = std::max(signals->promised, signal.value);
}

void QueueClocks::releaseHolds() {
  // The semaphore of work that has finished may be gone, and its handle may be another's.
  const auto isOver = [&](const Hold& hold) {
    return hold.queue < finished_.size() && finished_[hold.queue] > hold.after;
  };
  std::erase_if(holds_, isOver);
  std::erase_if(heldSignals_, isOver);
  const auto release = [&](const Hold& signal) {
    if (standsBehindHold(signal)) return false;
    promise(signal);
    return true;
  };
  do std::erase_if(holds_, [&](const Hold& hold) { return isPromised(hold.semaphore, hold.value); });
  while (std::erase_if(heldSignals_, release));
}

QueueClocks::Clock QueueClocks::runnable() {
  releaseHolds();
  Clock clock = submitted_;
  clock.resize(queues_.size());
  for (const Hold& hold : holds_) clock[hold.queue] = std::min(clock[hold.queue], hold.after);
  return clock;
}

bool QueueClocks::quiet(Clock since) {
  merge(since, finished_);
  return covers(since, runnable());
}

bool QueueClocks::isHeld(VkFence fence) {
  const Clock* clock = reached(signalsOf(Kind::VkFence, fence), 0);
  return clock && !covers(runnable(), *clock);
}

bool QueueClocks::hasFinished(VkFence fence) {
  const Clock* clock = reached(signalsOf(Kind::VkFence, fence), 0);
  return clock && covers(finished_, *clock);
}

bool QueueClocks::finish(const Clock& clock) {
  if (covers(finished_, clock)) return false;
  merge(finished_, clock);
  return true;
}

void QueueClocks::reset(VkFence fence) {
  if (Signals* signals = signalsOf(Kind::VkFence, fence)) signals->at.clear();
}

bool QueueClocks::sawFence(VkFence fence) {
  const Clock* clock = reached(signalsOf(Kind::VkFence, fence), 0);
  // The fence of a sparse bind or a present has no clock, yet it may follow work that wrote.
  return clock ? finish(*clock) : !idle();
}

bool QueueClocks::sawTimeline(VkSemaphore semaphore, uint64_t value) {
  Signals* signals = signalsOf(Kind::VkSemaphore, semaphore);
  if (!signals) return false;
  const Clock* clock = reached(signals, value);
  const bool finished = clock && finish(*clock), rose = value > signals->seen;
  signals->seen = std::max(signals->seen, value);
  return finished || rose;
}

bool QueueClocks::sawIdle(VkQueue queue) { return finish(latest_[indexOf(queue)]); }

}  // namespace carbon::vulkan
