#include "recorder/opencl/events.h"

#include "opencl/hooks.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

/** User events that are unset, and callbacks that are due or running. */
std::atomic<int64_t> holds = 0;
std::atomic<uint64_t> setsBegun = 0, setsEnded = 0;
thread_local int callbackDepth = 0;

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

void eventReached(cl_event event, cl_int status, void* given) {
  using Notify = Closure<Callback<cl_event, cl_int, void*>>;
  const std::unique_ptr<Notify> closure(static_cast<Notify*>(given));
  const InCallback inCallback;
  holds--;
  {
    const ApiScope scope(ApiScope::waits);
    record::carbonEventCallback(event, status);
    if (status == CL_COMPLETE) noticeFinishedWork(event);
  }
  closure->function(event, status, closure->data);
}

template <class Object>
cl_int setDestructor(cl_int (*set)(Object, Callback<Object, void*>, void*), Object object,
                     Callback<Object, void*> notify, void* data) {
  using Notify = Closure<Callback<Object, void*>>;
  if (!notify) return set(object, notify, data);
  auto* closure = new Notify{notify, data};
  const auto destroyed = [](Object dead, void* given) {
    const std::unique_ptr<Notify> own(static_cast<Notify*>(given));
    const InCallback inCallback;
    {
      // It may free the memory of a transfer that has ended.
      const ApiScope scope(ApiScope::waits);
      noticeFinishedWork();
    }
    own->function(dead, own->data);
  };
  const cl_int result = set(object, destroyed, closure);
  if (result != CL_SUCCESS) delete closure;
  return result;
}

}  // namespace

bool programMayHoldQueues() { return holds > 0; }
UserEventWatch::UserEventWatch() : setsEnded_(setsEnded) {}
bool UserEventWatch::anySet() const { return setsBegun != setsEnded_; }
bool isInCallback() { return callbackDepth > 0; }

void after::clCreateUserEvent(cl_context, cl_int*, cl_event result) { holds += result != nullptr; }

void before::clSetUserEventStatus(cl_event, cl_int) {
  setsBegun++;
  recordLateUploads();
}

void after::clSetUserEventStatus(cl_event, cl_int, cl_int result) {
  holds -= result == CL_SUCCESS;
  setsEnded++;
}

cl_int instead::clSetEventCallback(Record&, cl_event event, cl_int type, Callback<cl_event, cl_int, void*> notify,
                                   void* data) {
  if (!notify) return driver().clSetEventCallback(event, type, notify, data);
  auto* closure = new Closure{notify, data};
  holds++;
  const cl_int result = driver().clSetEventCallback(event, type, eventReached, closure);
  if (result != CL_SUCCESS) holds--, delete closure;
  return result;
}

void after::clGetEventInfo(cl_event event, cl_event_info name, size_t, void* value, size_t*, cl_int result) {
  if (result != CL_SUCCESS || name != CL_EVENT_COMMAND_EXECUTION_STATUS || !value) return;
  if (*static_cast<cl_int*>(value) == CL_COMPLETE) record::carbonAwaitEvent(event);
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
