// Pixels in client memory are stored with no padding, whatever the pack and unpack parameters say.
#include "core/hash.h"
#include "gles/hooks.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {
namespace {

/** The region's pixels, in place if they have no gaps, else gathered in `spare`. */
Bulk tightPixels(const void* pixels, const PixelRegion& region, const PixelStore& store, bool layered,
                 std::vector<uint8_t>& spare) {
  const size_t pixel = pixelSize(region.format, region.type), row = region.rowSize();
  const size_t unpadded = store.rowLength > 0 ? store.rowLength * pixel : row;
  const size_t rowStride = (unpadded + store.alignment - 1) / store.alignment * store.alignment;
  const size_t imageStride = rowStride * (layered && store.imageHeight > 0 ? store.imageHeight : region.height);
  const uint8_t* first = static_cast<const uint8_t*>(pixels) + (layered ? store.skipImages * imageStride : 0) +
                         store.skipRows * rowStride + store.skipPixels * pixel;
  const bool gapless = rowStride == row && imageStride == row * region.height && !store.reverseRows;
  if (gapless || !region.size()) return bulkAt(first, region.size());
  spare.reserve(region.size());
  for (GLsizei z = 0; z < region.depth; z++) {
    for (GLsizei y = 0; y < region.height; y++) {
      const uint8_t* start = first + z * imageStride + (store.reverseRows ? region.height - 1 - y : y) * rowStride;
      spare.insert(spare.end(), start, start + row);
    }
  }
  return {spare};
}

/** Encodes a pointer that has no bytes behind it, and returns whether it was one. */
bool encodeWithoutBytes(Record& e, const void* pointer, GLenum binding) {
  const bool inBuffer = !e.failed && e.context->features.pixelBuffers && getInteger(binding);
  if (!inBuffer && !e.failed && pointer) return false;
  inBuffer ? encodeOffset(e, pointer) : e.u32(kNoPointer);
  return true;
}

}  // namespace

void encodePixels(Record& e, const void* pixels, const PixelRegion& region, bool layered) {
  if (encodeWithoutBytes(e, pixels, GL_PIXEL_UNPACK_BUFFER_BINDING)) return;
  std::vector<uint8_t> spare;
  e.u32(kData);
  put(e, tightPixels(pixels, region, e.context->unpack, layered, spare));
}

void encodeCompressed(Record& e, const void* data, GLsizei size) {
  if (encodeWithoutBytes(e, data, GL_PIXEL_UNPACK_BUFFER_BINDING)) return;
  e.u32(kData);
  e.data(data, size);
}

void encodeReadback(Record& e, const void* pixels, const PixelRegion& region) {
  if (encodeWithoutBytes(e, pixels, GL_PIXEL_PACK_BUFFER_BINDING)) return;
  std::vector<uint8_t> spare;
  const Bulk read = tightPixels(pixels, region, e.context->pack, false, spare);
  e.u32(kData);
  e.u64(readBackHash(read.data(), read.size()));
}

void after::glPixelStorei(Context& context, GLenum name, GLint value) {
  PixelStore &pack = context.pack, &unpack = context.unpack;
  const std::pair<GLenum, GLint*> places[] = {
      {GL_PACK_ALIGNMENT, &pack.alignment},
      {GL_PACK_ROW_LENGTH, &pack.rowLength},
      {GL_PACK_SKIP_PIXELS, &pack.skipPixels},
      {GL_PACK_SKIP_ROWS, &pack.skipRows},
      {GL_PACK_REVERSE_ROW_ORDER_ANGLE, &pack.reverseRows},
      {GL_UNPACK_ALIGNMENT, &unpack.alignment},
      {GL_UNPACK_ROW_LENGTH, &unpack.rowLength},
      {GL_UNPACK_IMAGE_HEIGHT, &unpack.imageHeight},
      {GL_UNPACK_SKIP_PIXELS, &unpack.skipPixels},
      {GL_UNPACK_SKIP_ROWS, &unpack.skipRows},
      {GL_UNPACK_SKIP_IMAGES, &unpack.skipImages},
  };
  // A context made with no error checks lets anything through.
  for (const auto& [each, place] : places) {
    if (each == name) *place = name == GL_PACK_ALIGNMENT || name == GL_UNPACK_ALIGNMENT ? std::max(value, 1) : value;
  }
}

}  // namespace carbon::gles
