#include "core/opencl/program-access.h"
#include "opencl/overrides.h"

namespace carbon::opencl {

cl_event instead::clCreateUserEvent(Player& player, Decoding&, cl_context context, cl_int* error) {
  const cl_event event = player.cl().clCreateUserEvent(context, error);
  player.unsetEvents += event != nullptr;
  return event;
}

cl_int instead::clSetUserEventStatus(Player& player, Decoding&, cl_event event, cl_int status) {
  const cl_int result = player.cl().clSetUserEventStatus(event, status);
  if (result == CL_SUCCESS && player.unsetEvents) player.unsetEvents--;
  return result;
}

cl_int instead::clWaitForEvents(Player& player, Decoding&, cl_uint count, const cl_event* events) {
  for (cl_uint index = 0; player.unsetEvents && events && index < count; index++) player.await(events[index]);
  return player.cl().clWaitForEvents(count, events);
}

cl_int instead::clFinish(Player& player, Decoding&, cl_command_queue queue) {
  cl_event marker;
  if (player.unsetEvents && player.cl().clEnqueueMarkerWithWaitList(queue, 0, nullptr, &marker) == CL_SUCCESS) {
    player.await(marker);
    player.cl().clReleaseEvent(marker);
  }
  return player.cl().clFinish(queue);
}

/** The event must last until its callback, though the program may release it before. */
cl_int instead::clSetEventCallback(Player& player, Decoding& d, cl_event event, cl_int,
                                   Callback<cl_event, cl_int, void*>, void*) {
  player.count(d.lastId, 1);
  return player.cl().clRetainEvent(event);
}

void instead::carbonEventCallback(Player& player, Decoding& d, cl_event event, cl_status status) {
  if (status <= CL_RUNNING) player.await(event);
  player.cl().clReleaseEvent(event);
  player.count(d.lastId, -1);
}

void instead::carbonAwaitEvent(Player& player, Decoding&, cl_event event) { player.await(event); }

/** Only a program can have work outstanding at a cut, since a set-up ends with a wait. */
void instead::carbonAwaitCommands(Player& player, Decoding&, cl_uint count, const cl_command_queue* queues,
                                  const cl_ulong* positions) {
  const auto* program =
      static_cast<ProgramAccess*>(player.session.host ? player.session.host->accessTo("opencl") : nullptr);
  if (!queues || !positions) count = 0;
  if (program) program->awaitCommands({queues, count}, {positions, count});
}

void instead::carbonFetchEventTimes(Player& player, Decoding&, cl_event event) {
  player.await(event);
  const auto query = player.cl().clGetEventProfilingInfo;
  const cl_ulong times[] = {ask<cl_ulong>(query, event, CL_PROFILING_COMMAND_START),
                            ask<cl_ulong>(query, event, CL_PROFILING_COMMAND_END)};
  player.session.fetched(bytesAt(times, sizeof times));
}

}  // namespace carbon::opencl
