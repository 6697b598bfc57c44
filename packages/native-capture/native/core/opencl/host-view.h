#pragma once

#include <algorithm>
#include <cstring>
#include <span>

#include "core/hash.h"
#include "core/opencl/queries.h"

namespace carbon::opencl {

/** The host's side of a read, write or map. A trace holds its bytes packed, so that it suits any driver's pitches. */
struct HostView {
  uint8_t* start = nullptr;
  size_t rowSize = 0;
  size_t rows = 1;
  size_t slices = 1;
  size_t rowPitch = 0;
  size_t slicePitch = 0;

  static HostView ofBytes(const void* start, size_t size) { return ofBox(start, size, 1, 1, 0, 0); }

  /** A pitch of 0 means no gap. */
  static HostView ofBox(const void* start, size_t rowSize, size_t rows, size_t slices, size_t rowPitch,
                        size_t slicePitch) {
    if (!rowPitch) rowPitch = rowSize;
    auto* bytes = static_cast<uint8_t*>(const_cast<void*>(start));
    return {bytes, rowSize, rows, slices, rowPitch, slicePitch ? slicePitch : rowPitch * rows};
  }

  static HostView ofImage(const Driver& cl, cl_mem image, const void* start, const size_t* region, size_t rowPitch,
                          size_t slicePitch) {
    const size_t rowSize = region[0] * ask<size_t>(cl.clGetImageInfo, image, CL_IMAGE_ELEMENT_SIZE);
    // The second coordinate of an array of rows counts layers, which are a slice apart.
    if (ask<cl_mem_object_type>(cl.clGetMemObjectInfo, image, CL_MEM_TYPE) == CL_MEM_OBJECT_IMAGE1D_ARRAY) {
      return ofBox(start, rowSize, 1, region[1], rowPitch, slicePitch);
    }
    return ofBox(start, rowSize, region[1], region[2], rowPitch, slicePitch);
  }

  size_t size() const { return rowSize * rows * slices; }
  bool isPacked() const { return (rows == 1 || rowPitch == rowSize) && (slices == 1 || slicePitch == rowSize * rows); }
  uint8_t* row(size_t index) const { return start + index / rows * slicePitch + index % rows * rowPitch; }

  /** From its first byte to its last, with the gaps. */
  std::span<uint8_t> extent() const { return {start, size() ? size_t(row(rows * slices - 1) + rowSize - start) : 0}; }

  /** The bytes in place if they have no gaps, or else a copy in `storage`. */
  std::span<const uint8_t> packed(std::vector<uint8_t>& storage) const {
    if (isPacked()) return {start, size()};
    storage.resize(size());
    for (size_t index = 0; index < rows * slices; index++) memcpy(&storage[index * rowSize], row(index), rowSize);
    return storage;
  }

  /** Never 0, which in a trace means that there is nothing to compare. */
  uint64_t hash() const {
    std::vector<uint8_t> storage;
    return std::max<uint64_t>(readBackHash(packed(storage).data(), size()), 1);
  }

  /** `offset` counts packed bytes. */
  void write(size_t offset, const uint8_t* bytes, size_t count) const {
    while (count) {
      const size_t column = offset % rowSize, piece = std::min(count, rowSize - column);
      memcpy(row(offset / rowSize) + column, bytes, piece);
      offset += piece, bytes += piece, count -= piece;
    }
  }
};

inline bool overlap(std::span<const uint8_t> a, std::span<const uint8_t> b) {
  const auto first = [](std::span<const uint8_t> bytes) { return reinterpret_cast<uintptr_t>(bytes.data()); };
  return !a.empty() && !b.empty() && first(a) < first(b) + b.size() && first(b) < first(a) + a.size();
}

/** The width, height and depth or layers of an image, as a copy of all of it states them. */
inline void wholeRegion(const cl_image_desc& image, size_t (&region)[3]) {
  const cl_mem_object_type type = image.image_type;
  const bool hasRows =
      type == CL_MEM_OBJECT_IMAGE2D || type == CL_MEM_OBJECT_IMAGE2D_ARRAY || type == CL_MEM_OBJECT_IMAGE3D;
  region[0] = image.image_width;
  region[1] = hasRows ? image.image_height : type == CL_MEM_OBJECT_IMAGE1D_ARRAY ? image.image_array_size : 1;
  region[2] = type == CL_MEM_OBJECT_IMAGE3D         ? image.image_depth
              : type == CL_MEM_OBJECT_IMAGE2D_ARRAY ? image.image_array_size
                                                    : 1;
}

/** The bytes that an image's host pointer must have. It saturates, since the driver has not yet checked the sizes. */
inline size_t hostSize(const cl_image_desc& image, size_t elementSize) {
  const auto times = [](size_t a, size_t b) { return __builtin_mul_overflow(a, b, &a) ? SIZE_MAX : a; };
  size_t region[3];
  wholeRegion(image, region);
  const size_t row = std::max(image.image_row_pitch, times(region[0], elementSize));
  if (image.image_type == CL_MEM_OBJECT_IMAGE1D_ARRAY) return times(std::max(image.image_slice_pitch, row), region[1]);
  const size_t slice = times(row, region[1]);
  const bool hasSlices = image.image_type == CL_MEM_OBJECT_IMAGE3D || image.image_type == CL_MEM_OBJECT_IMAGE2D_ARRAY;
  return hasSlices ? times(std::max(image.image_slice_pitch, slice), region[2]) : slice;
}

constexpr size_t kLargestElement = 16;

}  // namespace carbon::opencl
