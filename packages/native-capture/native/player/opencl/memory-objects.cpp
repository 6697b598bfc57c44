#include "core/opencl/zero-pages.h"
#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

/**
 * Gives the driver the recorded contents, or zeros as the recorder did. `size` is the most that it may read, and `make`
 * calls it with the flags and the host pointer that it is given.
 */
cl_mem create(Player& player, Bytes contents, cl_mem_flags flags, size_t size, const auto& make) {
  if (!size) return make(flags, nullptr);
  auto pages = std::make_unique<ZeroPages>(std::max(size, contents.size));
  if (!pages->start) throw CallError("there is no memory for " + std::to_string(size) + " bytes");
  if (contents.size) memcpy(pages->start, contents.start, contents.size);
  const cl_mem memory = make(flags & kGivenContents ? flags : flags | CL_MEM_COPY_HOST_PTR, pages->start);
  player.hostMemory.erase(memory);
  if (!memory || !(flags & CL_MEM_USE_HOST_PTR)) return memory;
  player.hostMemory[memory] = {pages->start, pages->size};
  const auto free = [](cl_mem, void* given) { delete static_cast<ZeroPages*>(given); };
  player.cl().clSetMemObjectDestructorCallback(memory, free, pages.release());
  return memory;
}

size_t mostBytesOf(const cl_image_desc& image) { return image.mem_object ? 0 : hostSize(image, kLargestElement); }

}  // namespace

cl_mem instead::clCreateBuffer(Player& player, Decoding& d, cl_context context, cl_mem_flags flags, size_t size, void*,
                               cl_int* error) {
  return create(player, d.uploaded, flags, size, [&](cl_mem_flags used, void* bytes) {
    return player.cl().clCreateBuffer(context, used, size, bytes, error);
  });
}

cl_mem instead::clCreateBufferWithProperties(Player& player, Decoding& d, cl_context context,
                                             const cl_mem_properties* properties, cl_mem_flags flags, size_t size,
                                             void*, cl_int* error) {
  return create(player, d.uploaded, flags, size, [&](cl_mem_flags used, void* bytes) {
    return required(player.cl().clCreateBufferWithProperties)(context, properties, used, size, bytes, error);
  });
}

cl_mem instead::clCreateImage(Player& player, Decoding& d, cl_context context, cl_mem_flags flags,
                              const cl_image_format* format, const cl_image_desc* image, void*, cl_int* error) {
  return create(player, d.uploaded, flags, mostBytesOf(*image), [&](cl_mem_flags used, void* bytes) {
    return player.cl().clCreateImage(context, used, format, image, bytes, error);
  });
}

cl_mem instead::clCreateImageWithProperties(Player& player, Decoding& d, cl_context context,
                                            const cl_mem_properties* properties, cl_mem_flags flags,
                                            const cl_image_format* format, const cl_image_desc* image, void*,
                                            cl_int* error) {
  return create(player, d.uploaded, flags, mostBytesOf(*image), [&](cl_mem_flags used, void* bytes) {
    return required(player.cl().clCreateImageWithProperties)(context, properties, used, format, image, bytes, error);
  });
}

cl_mem instead::clCreateImage2D(Player& player, Decoding& d, cl_context context, cl_mem_flags flags,
                                const cl_image_format* format, size_t width, size_t height, size_t rowPitch, void* host,
                                cl_int* error) {
  const cl_image_desc image{CL_MEM_OBJECT_IMAGE2D, width, height, 1, 1, rowPitch};
  return clCreateImage(player, d, context, flags, format, &image, host, error);
}

cl_mem instead::clCreateImage3D(Player& player, Decoding& d, cl_context context, cl_mem_flags flags,
                                const cl_image_format* format, size_t width, size_t height, size_t depth,
                                size_t rowPitch, size_t slicePitch, void* host, cl_int* error) {
  const cl_image_desc image{CL_MEM_OBJECT_IMAGE3D, width, height, depth, 1, rowPitch, slicePitch};
  return clCreateImage(player, d, context, flags, format, &image, host, error);
}

}  // namespace carbon::opencl
