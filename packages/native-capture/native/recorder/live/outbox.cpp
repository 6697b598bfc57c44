#include "recorder/live/outbox.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "recorder/api-scope.h"
#include "recorder/thread-writer.h"

namespace carbon {
namespace {

struct __attribute__((packed)) Place {
  PartKind kind;
  uint32_t stream, index, offset;
};

std::string_view bytesOf(const auto& value) { return {reinterpret_cast<const char*>(&value), sizeof value}; }

uint32_t usedOf(const Outbox::Part& part) { return std::atomic_ref(part.header->used).load(std::memory_order_acquire); }

}  // namespace

void Outbox::add(Part part) {
  const std::lock_guard lock(listing_);
  for (Part& earlier : parts_) earlier.ended |= earlier.kind == part.kind && earlier.stream == part.stream;
  if (part.index) ApiScope::addChore(ApiScope::kSendParts);
  parts_.push_back(std::move(part));
}

// No call is committed meanwhile, so what is due is what a kill at this moment would have left.
uint64_t Outbox::takeStock(std::list<Part*>& due, bool final) {
  const Recording::Writers writers = recording_.writers();
  std::vector<std::unique_lock<std::mutex>> locks;
  uint64_t open = UINT64_MAX;
  for (ThreadWriter* writer : writers.all) {
    locks.emplace_back(writer->streamLock);
    open = std::min(open, writer->openNumber);
  }
  const uint64_t next = recording_.order.next;
  const std::lock_guard lock(listing_);
  for (Part& part : parts_) {
    part.due = usedOf(part);
    if (part.due > part.sent) due.push_back(&part);
  }
  return final ? next : std::min(open, next);
}

bool Outbox::sendPart(Part& part) {
  while (part.sent < part.due) {
    const size_t size = std::min<size_t>(part.due - part.sent, Channel::kLongestPiece);
    const Place place{part.kind, part.stream, part.index, part.sent};
    if (!channel_.send(Channel::Out::bytes, bytesOf(place),
                       {reinterpret_cast<const char*>(part.header) + part.sent, size}))
      return false;
    part.sent += uint32_t(size);
  }
  return true;
}

void Outbox::dropSentParts() {
  const std::lock_guard lock(listing_);
  parts_.remove_if([](const Part& part) {
    if (!part.ended || part.sent < usedOf(part)) return false;
    munmap(part.header, part.size);
    if (!part.path.empty()) unlink(part.path.c_str());
    return true;
  });
}

bool Outbox::send(bool final) {
  const auto held = hold();
  std::list<Part*> due;
  const uint64_t mark = takeStock(due, final);
  if (!std::ranges::all_of(due, [this](Part* part) { return sendPart(*part); }) ||
      !channel_.send(Channel::Out::mark, bytesOf(mark))) {
    recording_.stop("the connection to carbon is lost: " + channel_.error());
    return false;
  }
  dropSentParts();
  return true;
}

}  // namespace carbon
