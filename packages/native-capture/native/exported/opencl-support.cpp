#include "opencl-support.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace replay_LABEL {

struct Transfer {
  uint8_t* row(size_t index) const { return start + index / rows * slicePitch + index % rows * rowPitch; }

  std::vector<uint8_t> bytes;
  cl_event event = nullptr;
  /** For a write that is held up. The last is the user event that holds it. */
  std::vector<cl_event> waitList{};
  /** The rest is for a mapping. */
  uint8_t* start = nullptr;
  size_t rowSize = 0, rows = 0, slices = 0, rowPitch = 0, slicePitch = 0;
};

void* findCl(const char* name) { return findIn("libOpenCL.so.1", name); }

void checkCl(cl_int result, Where where) {
  if (result != CL_SUCCESS) fail("OpenCL error ", std::to_string(result).c_str(), where);
}

cl_device_id findClDevice(const char* platformName, const char* name, cl_device_type type, cl_uint index) {
  cl_platform_id platforms[32];
  cl_device_id devices[64], best = nullptr;
  cl_uint platformCount = 0;
  int bestLikeness = -1;
  clGetPlatformIDs(32, platforms, &platformCount);
  for (cl_uint platform = 0; platform < std::min(platformCount, 32u); platform++) {
    char text[1024] = "";
    clGetPlatformInfo(platforms[platform], CL_PLATFORM_NAME, sizeof text, text, nullptr);
    const bool samePlatform = !strcmp(text, platformName);
    cl_uint count = 0;
    clGetDeviceIDs(platforms[platform], CL_DEVICE_TYPE_ALL, 64, devices, &count);
    for (cl_uint device = 0; device < std::min(count, 64u); device++) {
      cl_device_type found = 0;
      clGetDeviceInfo(devices[device], CL_DEVICE_NAME, sizeof text, text, nullptr);
      clGetDeviceInfo(devices[device], CL_DEVICE_TYPE, sizeof found, &found, nullptr);
      const int likeness = 8 * !strcmp(text, name) + 4 * samePlatform + 2 * (found == type) + (device == index);
      if (likeness > bestLikeness) best = devices[device], bestLikeness = likeness;
    }
  }
  if (!best) fail("there is no OpenCL device");
  return best;
}

cl_context_properties platformOf(cl_device_id device) {
  cl_context_properties platform = 0;
  clGetDeviceInfo(device, CL_DEVICE_PLATFORM, sizeof platform, &platform, nullptr);
  return platform;
}

void checkBuild(cl_program program, cl_int result, Where where) {
  if (result == CL_SUCCESS) return;
  cl_device_id devices[64] = {};
  std::string log(1 << 20, 0);
  clGetProgramInfo(program, CL_PROGRAM_DEVICES, sizeof devices, devices, nullptr);
  clGetProgramBuildInfo(program, devices[0], CL_PROGRAM_BUILD_LOG, log.size(), log.data(), nullptr);
  fail("the program does not build: ", log.c_str(), where);
}

void* hostMemory(const void* contents, size_t size) {
  void* start = aligned_alloc(4096, (size + 4095) / 4096 * 4096);
  if (!start) fail("out of memory");
  return contents ? memcpy(start, contents, size) : memset(start, 0, size);
}

static uint8_t* hostMemoryOf(cl_mem memory) {
  uint8_t* start = nullptr;
  clGetMemObjectInfo(memory, CL_MEM_HOST_PTR, sizeof start, &start, nullptr);
  return start;
}

cl_mem ownsHostMemory(cl_mem memory) {
  clSetMemObjectDestructorCallback(memory, [](cl_mem, void* start) { free(start); }, hostMemoryOf(memory));
  return memory;
}

void writeHostMemory(cl_mem memory, const Run* runs, size_t count, const uint8_t* bytes) {
  for (uint8_t* start = hostMemoryOf(memory); count--; bytes += runs++->size)
    memcpy(start + runs->offset, bytes, runs->size);
}

Transfer* newTransfer(size_t size, const void* contents) {
  auto* transfer = new Transfer{std::vector<uint8_t>(size)};
  if (contents) refill(transfer, contents);
  return transfer;
}

void* bytesOf(Transfer* transfer) { return transfer->bytes.data(); }
cl_event* eventOf(Transfer* transfer) { return &transfer->event; }
size_t* rowPitchOf(Transfer* mapping) { return &mapping->rowPitch; }
size_t* slicePitchOf(Transfer* mapping) { return &mapping->slicePitch; }

const cl_event* heldUp(Transfer* write, cl_command_queue queue, cl_uint count, const cl_event* events) {
  cl_context context = nullptr;
  clGetCommandQueueInfo(queue, CL_QUEUE_CONTEXT, sizeof context, &context, nullptr);
  write->waitList.assign(events, events + count);
  write->waitList.push_back(clCreateUserEvent(context, Checked()));
  return write->waitList.data();
}

void refill(Transfer* transfer, const void* contents) {
  if (contents) memcpy(transfer->bytes.data(), contents, transfer->bytes.size());
  if (transfer->waitList.empty()) return;
  clSetUserEventStatus(transfer->waitList.back(), CL_COMPLETE);
  clReleaseEvent(transfer->waitList.back());
  transfer->waitList.clear();
}

cl_event retainedEvent(Transfer* transfer) {
  clRetainEvent(transfer->event);
  return transfer->event;
}

void finishTransfer(Transfer* transfer, uint64_t hash, Where where) {
  clWaitForEvents(1, &transfer->event);
  clReleaseEvent(transfer->event);
  if (hash && wantsReads()) {
    std::vector<uint8_t>& bytes = transfer->bytes;
    for (size_t index = 0; index < transfer->rows * transfer->slices; index++) {
      bytes.insert(bytes.end(), transfer->row(index), transfer->row(index) + transfer->rowSize);
    }
    noteRead(bytes.data(), bytes.size(), hash, where);
  }
  if (!transfer->start) delete transfer;
}

void mapped(Transfer* mapping, size_t rowSize, size_t rows, size_t slices, void* start) {
  mapping->start = static_cast<uint8_t*>(start);
  mapping->rowSize = rowSize;
  mapping->rows = rows;
  mapping->slices = slices;
}

void writeMapping(Transfer* mapping, const Run* runs, size_t count, const uint8_t* bytes) {
  for (; count--; runs++) {
    for (auto [offset, left] = *runs; left;) {
      const size_t column = offset % mapping->rowSize, piece = std::min(left, mapping->rowSize - column);
      memcpy(mapping->row(offset / mapping->rowSize) + column, bytes, piece);
      offset += piece, bytes += piece, left -= piece;
    }
  }
}

void* unmapping(Transfer* mapping) {
  void* start = mapping->start;
  delete mapping;
  return start;
}

}  // namespace replay_LABEL
