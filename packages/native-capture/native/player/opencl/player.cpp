#include "player/opencl/player.h"

#include "player/shared-library.h"

namespace carbon::opencl {

static const RegisterApi<Player> registered;

const Driver& Player::cl() {
  if (driver_) return *driver_;
  const SharedLibrary library("libOpenCL.so.1", "ocl-icd-libopencl1");
  if (session.options.validate) session.warn("OpenCL has no validation: only the results of its calls are compared");
  return driver_.emplace([&](const char* name) { return library.find(name); });
}

void* Player::lookUp(uint64_t id, Kind kind) {
  if (const Object* object = objects_.find(id)) return object->kind == kind ? object->handle : nullptr;
  return session.host ? reinterpret_cast<void*>(session.host->handleOf(id)) : nullptr;
}

void Player::bind(uint64_t id, Kind kind, void* handle) {
  if (!handle) return;
  objects_.set(id, {handle, kind, 1});
  if (kind == Kind::cl_command_queue) queues_.insert(static_cast<cl_command_queue>(handle));
}

void Player::count(uint64_t id, int change) {
  Object* object = objects_.find(id);
  if (!object) return;
  const bool isHeld = (object->references += change) > 0;
  if (const auto queue = static_cast<cl_command_queue>(object->handle); object->kind == Kind::cl_command_queue) {
    isHeld ? void(queues_.insert(queue)) : void(queues_.erase(queue));
  }
  if (isHeld) return;
  // Others may live on inside another object, and the program may ask that object for them.
  if (object->kind == Kind::cl_event || object->kind == Kind::cl_kernel || object->kind == Kind::cl_svm)
    objects_.erase(id);
}

void Player::compare(cl_int result, cl_int recorded) {
  if (result != recorded)
    throw CallError(std::string("it gave ") + nameOf(result) + ", and " + nameOf(recorded) + " when recorded");
}

bool Player::await(cl_event event) {
  if (unsetEvents) {
    if (const auto queue = ask<cl_command_queue>(cl().clGetEventInfo, event, CL_EVENT_COMMAND_QUEUE))
      cl().clFlush(queue);
    session.waitUntil("an OpenCL command, while a user event is unset", [&] {
      return ask<cl_int>(cl().clGetEventInfo, event, CL_EVENT_COMMAND_EXECUTION_STATUS) <= CL_COMPLETE;
    });
  }
  cl().clWaitForEvents(1, &event);
  return ask<cl_int>(cl().clGetEventInfo, event, CL_EVENT_COMMAND_EXECUTION_STATUS) == CL_COMPLETE;
}

void Player::finish() {
  // Leaked, since the driver may write to them for as long as it runs.
  for (auto& [id, transfer] : pending) new std::shared_ptr(transfer);
  finishQueues();
}

bool Player::finishQueues() {
  if (unsetEvents) return false;
  for (cl_command_queue queue : queues_) cl().clFinish(queue);
  return true;
}

void require(cl_int result, const char* what) {
  if (result != CL_SUCCESS) throw CallError(std::string(what) + " gave " + nameOf(result));
}

}  // namespace carbon::opencl
