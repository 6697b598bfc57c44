#pragma once

#include <algorithm>
#include <cstring>

#include "recorder/handle-table.h"
#include "recorder/thread-writer.h"

namespace carbon {

/** One call being encoded: its inputs, then `enter`, the driver's call, its outputs and result, and `commit`. */
class CallRecord {
 public:
  explicit CallRecord(Signature& command) : writer_(ThreadWriter::acquire()), commandId_(command.commandId) {
    writer_.recording.describe(command);
    at_ = wire::putVarint(writer_.scratch.data(), wire::kFirstCall + commandId_);
    limit_ = writer_.scratch.data() + writer_.scratch.size() - wire::kLongestVarint;
  }
  CallRecord(const CallRecord&) = delete;
  ~CallRecord() { writer_.release(); }

  void u64(uint64_t value) {
    if (at_ > limit_) [[unlikely]]
      grow(0);
    at_ = wire::putVarint(at_, value);
  }
  void u32(uint32_t value) { u64(value); }
  void u16(uint16_t value) { u64(value); }
  void u8(uint8_t value) { u64(value); }
  void i64(int64_t value) { u64(uint64_t(value) << 1 ^ uint64_t(value >> 63)); }
  void i32(int32_t value) { i64(value); }
  void i16(int16_t value) { i64(value); }
  void i8(int8_t value) { i64(value); }
  void f32(const float& value) { raw(&value, sizeof value); }
  void f64(const double& value) { raw(&value, sizeof value); }

  void string(const char* text) { bytes(text, text ? strlen(text) : 0); }
  void string(const char* text, size_t capacity) { bytes(text, strnlen(text, capacity)); }

  void bytes(const void* start, size_t size) {
    u64(start ? size + 1 : 0);
    if (start) raw(start, size);
  }

  /** Bytes that may be large or repeated. */
  void data(const void* start, size_t size) {
    if (!start) return u32(0);
    if (size >= wire::kSmallestBlob) {
      u32(1);
      return writer_.useBlob(start, size);
    }
    u64(size + 2);
    raw(start, size);
  }

  /** Begins a link of a chain. */
  void link(Signature& signature, uint32_t tag) {
    writer_.recording.describe(signature);
    u64(uint64_t(tag) + 1);
  }

  /** Fixes the call's place in the order now. Otherwise it is fixed by `commit`. */
  void takeNumber() { number_ = writer_.takeNumber(); }
  void enter() { writer_.enter(commandId_); }
  void endFrame() { writer_.markFrameEnd(); }
  void commit() { writer_.commit(number_ == kUnnumbered ? writer_.takeNumber() : number_, size()); }

  /** Names the object that a call committed by `commitLocal` adds to. */
  void localTarget(HandleTable::Entry* entry) {
    u64(entry ? entry->id.load(std::memory_order_relaxed) : 0);
    if (!entry || entry->lastWriter.load(std::memory_order_relaxed) == &writer_) return;
    // Another thread has added to it, perhaps with numbers above this thread's block.
    entry->lastWriter.store(&writer_, std::memory_order_relaxed);
    handedOver_ = true;
  }
  void commitLocal() { writer_.commit(handedOver_ ? writer_.takeNumber() : writer_.takeLocalNumber(), size()); }

  /** Applies to each handle that is encoded. */
  Binding binding = Binding::use;

 private:
  static constexpr uint64_t kUnnumbered = ~uint64_t(0);

  size_t size() const { return size_t(at_ - writer_.scratch.data()); }

  void raw(const void* start, size_t count) {
    if (ptrdiff_t(count) > limit_ - at_) [[unlikely]]
      grow(count);
    memcpy(at_, start, count);
    at_ += count;
  }

  __attribute__((noinline)) void grow(size_t more) {
    const size_t used = size();
    writer_.scratch.resize(std::max(used + more + 2 * wire::kLongestVarint, writer_.scratch.size() * 2));
    at_ = writer_.scratch.data() + used;
    limit_ = writer_.scratch.data() + writer_.scratch.size() - wire::kLongestVarint;
  }

  ThreadWriter& writer_;
  const uint32_t commandId_;
  bool handedOver_ = false;
  uint8_t* at_;
  /** The last place at which any number fits. */
  uint8_t* limit_;
  uint64_t number_ = kUnnumbered;
};

/** An element of an array whose elements lie `stride` bytes apart, and so may not be aligned. */
template <class T>
T strided(const T* first, size_t index, size_t stride) {
  T element;
  memcpy(&element, reinterpret_cast<const uint8_t*>(first) + index * stride, sizeof element);
  return element;
}

}  // namespace carbon
