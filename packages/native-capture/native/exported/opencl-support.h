#pragma once

#include "api.h"

namespace replay_LABEL {

/** A mapped region, or a read or write that is still running. */
struct Transfer;
using cl_mapping = Transfer*;
using cl_transfer = Transfer*;

void checkCl(cl_int result, Where where = Where::current());

/** Stands for `errcode_ret`. It fails at the end of the statement if the call did. */
struct Checked {
  explicit Checked(Where where = Where::current()) : where(where) {}
  ~Checked() noexcept(false) { checkCl(error, where); }
  operator cl_int*() { return &error; }

  Where where;
  cl_int error = CL_SUCCESS;
};

/** The device most like the recorded one. */
cl_device_id findClDevice(const char* platform, const char* name, cl_device_type type, cl_uint index);
cl_context_properties platformOf(cl_device_id device);
/** Fails with the log, unless the program built. */
void checkBuild(cl_program program, cl_int result, Where where = Where::current());

/** Memory for CL_MEM_USE_HOST_PTR, which starts as `contents` or as zeros. */
void* hostMemory(const void* contents, size_t size);
/** Frees the object's host memory with it. */
cl_mem ownsHostMemory(cl_mem memory);
void writeHostMemory(cl_mem memory, const Run* runs, size_t count, const uint8_t* bytes);

/** For a read, or for a write of `contents`. */
Transfer* newTransfer(size_t size = 0, const void* contents = nullptr);
void* bytesOf(Transfer* transfer);
/** Where the command's event goes. */
cl_event* eventOf(Transfer* transfer);
/** Gives the program its own reference to that event. */
cl_event retainedEvent(Transfer* transfer);
/** The wait list of a write that must not run until `refill`. It has one more event than the list given. */
const cl_event* heldUp(Transfer* write, cl_command_queue queue, cl_uint count, const cl_event* events);
void refill(Transfer* transfer, const void* contents);
/** Waits, and checks the bytes unless `hash` is 0. It frees the transfer, unless that is a mapping. */
void finishTransfer(Transfer* transfer, uint64_t hash, Where where = Where::current());

size_t* rowPitchOf(Transfer* mapping);
size_t* slicePitchOf(Transfer* mapping);
void mapped(Transfer* mapping, size_t rowSize, size_t rows, size_t slices, void* start);
/** The runs count bytes as if the region had no gaps. */
void writeMapping(Transfer* mapping, const Run* runs, size_t count, const uint8_t* bytes);
/** Frees the mapping, and returns its address. */
void* unmapping(Transfer* mapping);

}  // namespace replay_LABEL
