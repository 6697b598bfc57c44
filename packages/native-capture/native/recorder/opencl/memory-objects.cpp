// New memory starts as zeros here and in the player. Otherwise a read of bytes that nothing wrote could not be
// compared, and a mapped write that happened to match the garbage would be missed.
#include <unordered_map>

#include "core/opencl/host-view.h"
#include "core/opencl/zero-pages.h"
#include "opencl/hooks.h"
#include "recorder/inexact.h"
#include "recorder/opencl/encoding-rules.h"
#include "recorder/opencl/host-memory.h"

namespace carbon::opencl {
namespace {

/** Whether the recorder added CL_MEM_COPY_HOST_PTR to the latest object at each address. */
auto& zeroed = *new std::unordered_map<cl_mem, bool>;
std::mutex mutex;

void addStorageFor(cl_mem memory, std::span<uint8_t> hostMemory) {
  const auto storage = std::make_shared<Storage>();
  storage->owner = memory;
  storage->bytes = hostMemory;
  if (!hostMemory.empty()) {
    const auto lock = lockStorage();
    for (const auto& other : storagesIn(hostMemory)) {
      if (other->references <= 0) continue;
      noteInexact(other->owner ? nameOf(Kind::cl_mem, other->owner) : nameOf(Kind::cl_svm, other->svm()),
                  "another object was made in its memory with CL_MEM_USE_HOST_PTR, and a replay keeps the two apart");
    }
    watchHostMemory(*storage);
  }
  addStorage(storage);
  const auto destroyed = [](cl_mem, void* held) {
    const std::unique_ptr<std::shared_ptr<Storage>> own(static_cast<std::shared_ptr<Storage>*>(held));
    const auto lock = lockStorage();
    removeBytes(**own);
    (*own)->copy = {};
  };
  if (!hostMemory.empty()) driver().clSetMemObjectDestructorCallback(memory, destroyed, new std::shared_ptr(storage));
}

void recordPlaceInSvm(cl_mem buffer, cl_mem_flags flags, void* host) {
  if (buffer && flags & CL_MEM_USE_HOST_PTR && svmAt(host)) record::carbonPlaceInSVM(buffer, host);
}

/** `make` calls the driver with the flags and the host pointer that it is given. */
cl_mem create(Record& e, cl_mem_flags flags, void* host, size_t mostBytes, const auto& make, const auto& sizeOf) {
  const bool asGiven = flags & kGivenContents || host || !mostBytes;
  cl_mem memory;
  if (asGiven) {
    memory = make(flags, host);
  } else {
    const ZeroPages zeros(mostBytes);
    memory = make(zeros.start ? flags | CL_MEM_COPY_HOST_PTR : flags, zeros.start);
  }
  if (!memory) return nullptr;
  const auto svm = flags & CL_MEM_USE_HOST_PTR ? svmAt(host) : nullptr;
  if (svm && ask<cl_mem_object_type>(driver().clGetMemObjectInfo, memory, CL_MEM_TYPE) == CL_MEM_OBJECT_BUFFER) {
    shareStorage(memory, svm);
  } else {
    if (host) e.upload = {static_cast<const uint8_t*>(host), sizeOf(memory)};
    addStorageFor(memory, {static_cast<uint8_t*>(host), flags & CL_MEM_USE_HOST_PTR ? e.upload.size() : 0});
  }
  const std::lock_guard lock(mutex);
  zeroed[memory] = !asGiven;
  return memory;
}

cl_mem createBuffer(Record& e, cl_mem_flags flags, size_t size, void* host, const auto& make) {
  return create(e, flags, host, size, make, [&](cl_mem) { return size; });
}

cl_mem createImage(Record& e, cl_mem_flags flags, const cl_image_desc* image, void* host, const auto& make) {
  // A pitch with no host pointer is the program's error, which the driver must still see.
  const bool canZero = image && !image->mem_object && !image->image_row_pitch && !image->image_slice_pitch;
  const cl_mem memory = create(e, flags, host, canZero ? hostSize(*image, kLargestElement) : 0, make, [&](cl_mem made) {
    return hostSize(*image, ask<size_t>(driver().clGetImageInfo, made, CL_IMAGE_ELEMENT_SIZE));
  });
  if (memory && image->mem_object) shareStorage(memory, storageOf(image->mem_object));
  return memory;
}

/** Sub-buffers and images inherit the flag from their buffer. */
bool wasZeroed(cl_mem memory) {
  while (const auto parent = ask<cl_mem>(driver().clGetMemObjectInfo, memory, CL_MEM_ASSOCIATED_MEMOBJECT))
    memory = parent;
  const std::lock_guard lock(mutex);
  return zeroed[memory];
}

}  // namespace

cl_mem instead::clCreateBuffer(Record& e, cl_context context, cl_mem_flags flags, size_t size, void* host,
                               cl_int* error) {
  return createBuffer(e, flags, size, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateBuffer(context, used, size, bytes, error);
  });
}

cl_mem instead::clCreateBufferWithProperties(Record& e, cl_context context, const cl_mem_properties* properties,
                                             cl_mem_flags flags, size_t size, void* host, cl_int* error) {
  return createBuffer(e, flags, size, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateBufferWithProperties(context, properties, used, size, bytes, error);
  });
}

cl_mem instead::clCreateImage(Record& e, cl_context context, cl_mem_flags flags, const cl_image_format* format,
                              const cl_image_desc* image, void* host, cl_int* error) {
  return createImage(e, flags, image, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateImage(context, used, format, image, bytes, error);
  });
}

cl_mem instead::clCreateImageWithProperties(Record& e, cl_context context, const cl_mem_properties* properties,
                                            cl_mem_flags flags, const cl_image_format* format,
                                            const cl_image_desc* image, void* host, cl_int* error) {
  return createImage(e, flags, image, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateImageWithProperties(context, properties, used, format, image, bytes, error);
  });
}

cl_mem instead::clCreateImage2D(Record& e, cl_context context, cl_mem_flags flags, const cl_image_format* format,
                                size_t width, size_t height, size_t rowPitch, void* host, cl_int* error) {
  const cl_image_desc image{CL_MEM_OBJECT_IMAGE2D, width, height, 1, 1, rowPitch};
  return createImage(e, flags, &image, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateImage2D(context, used, format, width, height, rowPitch, bytes, error);
  });
}

cl_mem instead::clCreateImage3D(Record& e, cl_context context, cl_mem_flags flags, const cl_image_format* format,
                                size_t width, size_t height, size_t depth, size_t rowPitch, size_t slicePitch,
                                void* host, cl_int* error) {
  const cl_image_desc image{CL_MEM_OBJECT_IMAGE3D, width, height, depth, 1, rowPitch, slicePitch};
  return createImage(e, flags, &image, host, [&](cl_mem_flags used, void* bytes) {
    return driver().clCreateImage3D(context, used, format, width, height, depth, rowPitch, slicePitch, bytes, error);
  });
}

void after::clCreateSubBuffer(cl_mem buffer, cl_mem_flags, cl_buffer_create_type, const void*, cl_int*, cl_mem result) {
  if (result) shareStorage(result, storageOf(buffer));
}

void after::clCreateBuffer(cl_context, cl_mem_flags flags, size_t, void* host, cl_int*, cl_mem result) {
  recordPlaceInSvm(result, flags, host);
}

void after::clCreateBufferWithProperties(cl_context, const cl_mem_properties*, cl_mem_flags flags, size_t, void* host,
                                         cl_int*, cl_mem result) {
  recordPlaceInSvm(result, flags, host);
}

cl_int instead::clGetMemObjectInfo(Record&, cl_mem memory, cl_mem_info name, size_t size, void* value,
                                   size_t* sizeOut) {
  const cl_int result = driver().clGetMemObjectInfo(memory, name, size, value, sizeOut);
  if (result == CL_SUCCESS && name == CL_MEM_FLAGS && value && wasZeroed(memory)) {
    *static_cast<cl_mem_flags*>(value) &= ~CL_MEM_COPY_HOST_PTR;
  }
  return result;
}

void encodeColor(Record& e, cl_mem image, const void* color) {
  if (!e.succeeded) return e.bytes(nullptr, 0);
  const bool isDepth =
      ask<cl_image_format>(driver().clGetImageInfo, image, CL_IMAGE_FORMAT).image_channel_order == CL_DEPTH;
  e.bytes(color, (isDepth ? 1 : 4) * sizeof(float));
}

}  // namespace carbon::opencl
