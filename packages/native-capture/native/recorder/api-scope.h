#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace carbon {

enum class Api : uint8_t { vulkan, gles, opencl };

/** Whether `enable`, `processName` and `api` let this process's use of `api` be recorded. It never changes. */
bool apiEnabled(Api api);

/**
 * The first statement of each entry point of a recorded API: it spans the call, its hooks and the driver.
 *
 * A thread may be held at its start, and the work that follows a frame is done at its end, so the thread must hold none
 * of the recorder's locks at either. Only the outermost scope of a thread does anything.
 */
class ApiScope {
 public:
  /** A call that `waits` may block until another thread acts, so no other thread is ever made to wait for it. */
  enum Kind : uint8_t { returns, waits };

  /** What is left to do when the outermost scope ends. */
  enum Chore : uint8_t { kLeaveCallLock = 1, kRecordMessages = 2, kEndFrame = 4, kSendParts = 8 };

  explicit ApiScope(Kind kind = returns) {
    if (depth_++ == 0 && locking_.load(std::memory_order_relaxed)) [[unlikely]]
      enterGate(kind);
  }
  ApiScope(const ApiScope&) = delete;
  ~ApiScope() {
    if (chores_ && depth_ == 1) [[unlikely]]
      doChores();
    depth_--;
  }

  /**
   * Whether this thread is inside a scope. Ask before making one: a call that arrives meanwhile is the driver's own.
   * Pass it on unrecorded, and likewise all later calls on an instance that it makes.
   */
  static bool inside() { return depth_ != 0; }

  static void addChore(Chore chore) { chores_ |= chore; }
  /** From now on, scopes take the call lock. */
  static void useCallLock(bool locking) { locking_.store(locking, std::memory_order_relaxed); }

 private:
  friend class ProgramCallback;

  static void enterGate(Kind kind);
  static void doChores();

  static inline std::atomic<bool> locking_{false};
  static inline thread_local uint32_t depth_ __attribute__((tls_model("initial-exec"))) = 0;
  static inline thread_local uint8_t chores_ __attribute__((tls_model("initial-exec"))) = 0;
};

/** Spans a callback into the program, whose calls are its own even if a driver's frame lies below them. */
class ProgramCallback {
 public:
  ProgramCallback() = default;
  ProgramCallback(const ProgramCallback&) = delete;
  ~ProgramCallback() {
    ApiScope::depth_ = depth_;
    ApiScope::chores_ = chores_;
  }

 private:
  const uint32_t depth_ = std::exchange(ApiScope::depth_, 0);
  const uint8_t chores_ = std::exchange(ApiScope::chores_, 0);
};

}  // namespace carbon
