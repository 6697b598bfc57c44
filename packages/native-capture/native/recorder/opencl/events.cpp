#include "recorder/opencl/events.h"

#include <thread>

#include "opencl/hooks.h"
#include "recorder/live/call-lock.h"
#include "recorder/opencl/host-memory.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

/** User events that are unset, and callbacks that are due or running. */
std::atomic<int64_t> holds = 0;
std::atomic<int64_t> unsetEvents = 0, unsetOwnEvents = 0;
std::atomic<uint64_t> setsBegun = 0, setsEnded = 0;
thread_local int callbackDepth = 0;

/** Events that were kept for a callback which has run. They cannot be released inside it. */
std::mutex spentMutex;
auto& spentEvents = *new std::vector<cl_event>;

/** The time in which the driver runs one of the program's callbacks, whose own calls are recorded. */
struct InCallback {
  InCallback() { holds++, callbackDepth++; }
  ~InCallback() { holds--, callbackDepth--; }
  const ProgramCallback callback;
};

template <class Function>
struct Closure {
  Function function;
  void* data;
};

/**
 * The start of a live range holds every thread at its next call, and waits for the device. A thread of the driver must
 * not be held, so its work then moves to a new one.
 */
void runOffPause(std::function<void()> work) {
  if (!Recording::current().cutLive()) return work();
  if (!call_lock::runUnlessPaused(work)) std::thread(std::move(work)).detach();
}

void eventReached(cl_event event, cl_int status, void* given) {
  using Notify = Closure<Callback<cl_event, cl_int, void*>>;
  runOffPause([=] {
    const std::unique_ptr<Notify> closure(static_cast<Notify*>(given));
    const InCallback inCallback;
    holds--;
    {
      const ApiScope scope(ApiScope::waits);
      record::carbonEventCallback(event, status);
      noticeFinishedWork(status == CL_COMPLETE ? event : nullptr);
    }
    closure->function(event, status, closure->data);
    const std::lock_guard lock(spentMutex);
    if (Recording::current().cutLive()) spentEvents.push_back(event);
  });
}

void releaseSpentEvents() {
  if (isInCallback()) return;
  std::unique_lock lock(spentMutex);
  const std::vector<cl_event> events = std::exchange(spentEvents, {});
  lock.unlock();
  for (cl_event event : events) driver().clReleaseEvent(event);
}

template <class Object>
cl_int setDestructor(cl_int (*set)(Object, Callback<Object, void*>, void*), Object object,
                     Callback<Object, void*> notify, void* data) {
  using Notify = Closure<Callback<Object, void*>>;
  if (!notify) return set(object, notify, data);
  auto* closure = new Notify{notify, data};
  const auto destroyed = [](Object dead, void* given) {
    const std::unique_ptr<Notify> own(static_cast<Notify*>(given));
    callProgram([dead, program = *own] { program.function(dead, program.data); });
  };
  const cl_int result = set(object, destroyed, closure);
  if (result != CL_SUCCESS) delete closure;
  return result;
}

}  // namespace

bool programMayHoldQueues() { return holds > 0; }
bool anyUserEventUnset() { return unsetEvents > 0; }
bool anyOwnUserEventUnset() { return unsetOwnEvents > 0; }
UserEventWatch::UserEventWatch() : setsEnded_(setsEnded) {}
bool UserEventWatch::anySet() const { return setsBegun != setsEnded_; }
bool isInCallback() { return callbackDepth > 0; }

bool waitBriefly(const std::function<bool()>& done) {
  using namespace std::chrono;
  const auto deadline = steady_clock::now() + 1s;
  while (!done() && steady_clock::now() < deadline) std::this_thread::sleep_for(50us);
  return done();
}

cl_event createOwnUserEvent(cl_context context) {
  const cl_event event = driver().clCreateUserEvent(context, nullptr);
  if (event) holds++, unsetOwnEvents++;
  return event;
}

void completeOwnUserEvent(cl_event event, std::function<void()> last) {
  runOffPause([event, last = std::move(last)] {
    const ApiScope scope(ApiScope::waits);
    setsBegun++;
    last();
    // What the trace holds is settled, and the program may go on as soon as the event is set.
    holds--, setsEnded++, unsetOwnEvents--;
    driver().clSetUserEventStatus(event, CL_COMPLETE);
    driver().clReleaseEvent(event);
  });
}

void abandonOwnUserEvent() { holds--, unsetOwnEvents--; }

void callProgram(const std::function<void()>& callback) {
  runOffPause([callback] {
    const InCallback inCallback;
    {
      // It may free the memory of a transfer that has ended.
      const ApiScope scope(ApiScope::waits);
      noticeFinishedWork();
    }
    callback();
  });
}

void after::clCreateUserEvent(cl_context, cl_int*, cl_event result) {
  if (result) holds++, unsetEvents++;
}

void before::clSetUserEventStatus(cl_event, cl_int) {
  setsBegun++;
  recordLateUploads();
  recordLateHostWrites();
}

void after::clSetUserEventStatus(cl_event, cl_int, cl_int result) {
  if (result == CL_SUCCESS) holds--, unsetEvents--;
  setsEnded++;
}

cl_int instead::clSetEventCallback(Record&, cl_event event, cl_int type, Callback<cl_event, cl_int, void*> notify,
                                   void* data) {
  releaseSpentEvents();
  // The event must outlast a callback that is put off.
  const bool keeps = Recording::current().cutLive();
  if (!notify || (keeps && driver().clRetainEvent(event) != CL_SUCCESS)) {
    return driver().clSetEventCallback(event, type, notify, data);
  }
  auto* closure = new Closure{notify, data};
  holds++;
  const cl_int result = driver().clSetEventCallback(event, type, eventReached, closure);
  if (result == CL_SUCCESS) return result;
  holds--, delete closure;
  if (keeps) driver().clReleaseEvent(event);
  return result;
}

/** A command that runs will end unaided, and all that it waited for has ended. */
void after::clGetEventInfo(cl_event event, cl_event_info name, size_t, void* value, size_t*, cl_int result) {
  if (result != CL_SUCCESS || name != CL_EVENT_COMMAND_EXECUTION_STATUS || !value) return;
  const cl_int status = *static_cast<cl_int*>(value);
  // A program may poll thousands of times while one command runs.
  thread_local uint64_t lastRunning = 0;
  const uint64_t id = idOf(Kind::cl_event, event);
  if (status == CL_COMPLETE || (status == CL_RUNNING && std::exchange(lastRunning, id) != id))
    record::carbonAwaitEvent(event);
}

/** The times are not to be had until the command is complete. */
void after::clGetEventProfilingInfo(cl_event event, cl_profiling_info name, size_t, void*, size_t*, cl_int result) {
  if (result == CL_SUCCESS && name >= CL_PROFILING_COMMAND_END) record::carbonAwaitEvent(event);
}

cl_int instead::clSetMemObjectDestructorCallback(Record&, cl_mem memory, Callback<cl_mem, void*> notify, void* data) {
  return setDestructor(driver().clSetMemObjectDestructorCallback, memory, notify, data);
}

cl_int instead::clSetContextDestructorCallback(Record&, cl_context context, Callback<cl_context, void*> notify,
                                               void* data) {
  return setDestructor(driver().clSetContextDestructorCallback, context, notify, data);
}

cl_int instead::clSetProgramReleaseCallback(Record&, cl_program program, Callback<cl_program, void*> notify,
                                            void* data) {
  return setDestructor(driver().clSetProgramReleaseCallback, program, notify, data);
}

}  // namespace carbon::opencl
