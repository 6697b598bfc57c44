#include "recorder/gles/client-arrays.h"

#include "core/gles/borrowed-state.h"
#include "core/gles/buffer-transfer.h"
#include "core/range-set.h"
#include "gles/hooks.h"
#include "recorder/log.h"

namespace carbon::gles {
namespace {

/** Elements `[begin, end)`, which grows to hold others. */
struct Extent {
  int64_t begin = INT64_MAX;
  int64_t end = INT64_MIN;

  void add(int64_t first, int64_t count) {
    if (count <= 0) return;
    begin = std::min(begin, first);
    end = std::max(end, first + count);
  }
};

template <class Index>
void addIndices(Extent& extent, const uint8_t* bytes, size_t count, bool restarts, GLint base) {
  Index least = Index(-1), most = 0;
  bool any = false;
  for (size_t at = 0; at < count; at++) {
    const Index index = strided(reinterpret_cast<const Index*>(bytes), at, sizeof(Index));
    if (restarts && index == Index(-1)) continue;
    least = std::min(least, index);
    most = std::max(most, index);
    any = true;
  }
  if (any) extent.add(int64_t(least) + base, int64_t(most) - least + 1);
}

Extent verticesOf(const Features& features, std::span<const Draw> draws) {
  Extent extent;
  for (const Draw& draw : draws) {
    if (draw.type == GL_NONE) extent.add(draw.first, draw.count);
    if (draw.type == GL_NONE || draw.count <= 0) continue;
    const size_t width = scalarSize(draw.type);
    const GLuint buffer = boundBuffer(GL_ELEMENT_ARRAY_BUFFER);
    const auto fetched =
        buffer ? readBuffer(features, buffer, reinterpret_cast<uintptr_t>(draw.indices), draw.count * width)
               : std::vector<uint8_t>();
    if (static std::atomic<bool> said; buffer && fetched.empty() && !said.exchange(true)) {
      logWarning("an index buffer cannot be read, so the client-side vertices that it points to are not recorded");
    }
    const auto* bytes = buffer ? fetched.data() : static_cast<const uint8_t*>(draw.indices);
    const bool restarts = features.version >= 30 && driver::glIsEnabled(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    const auto add = width == 1 ? addIndices<uint8_t> : width == 2 ? addIndices<uint16_t> : addIndices<uint32_t>;
    if (bytes) add(extent, bytes, buffer ? fetched.size() / width : draw.count, restarts, draw.basevertex);
  }
  return extent;
}

/** One attribute's share of client memory. */
struct Source {
  GLClientAttribute attribute;
  uintptr_t pointer;
  Range bytes;
};

}  // namespace

std::vector<GLClientArray> gatherClientArrays(Context& context, std::span<const Draw> draws) {
  const Features& features = context.features;
  std::optional<Extent> vertices;
  std::vector<Source> sources;
  // An enabled array that the program does not read may point at memory that is long gone.
  for (uint64_t left = context.clientAttributes & activeAttributes(context); left; left &= left - 1) {
    const GLuint index = __builtin_ctzll(left);
    const auto ask = [&](GLenum name) {
      GLint value = 0;
      driver::glGetVertexAttribiv(index, name, &value);
      return value;
    };
    if (!ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) || ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)) continue;
    void* pointer = nullptr;
    driver::glGetVertexAttribPointerv(index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
    const GLClientAttribute attribute{index,
                                      ask(GL_VERTEX_ATTRIB_ARRAY_SIZE),
                                      GLenum(ask(GL_VERTEX_ATTRIB_ARRAY_TYPE)),
                                      uint8_t(ask(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED)),
                                      uint8_t(features.version >= 30 && ask(GL_VERTEX_ATTRIB_ARRAY_INTEGER)),
                                      ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE)};
    const GLuint divisor = features.divisors ? ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) : 0;
    if (!divisor && !vertices) vertices = verticesOf(features, draws);
    Extent elements = divisor ? Extent{} : *vertices;
    for (const Draw& draw : draws) {
      if (divisor && draw.count > 0)
        elements.add(draw.baseinstance, (int64_t(draw.instancecount) + divisor - 1) / divisor);
    }
    if (!pointer || elements.begin >= elements.end || draws[0].instancecount <= 0) continue;
    const int64_t size = vertexSize(attribute.size, attribute.type),
                  stride = attribute.stride ? attribute.stride : size;
    const auto start = reinterpret_cast<uintptr_t>(pointer);
    sources.push_back(
        {attribute, start, {start + elements.begin * stride, start + (elements.end - 1) * stride + size}});
  }

  // Interleaved attributes share one block.
  std::ranges::sort(sources, {}, [](const Source& source) { return source.bytes.begin; });
  std::vector<GLClientArray> arrays;
  Range block;
  for (Source& source : sources) {
    if (arrays.empty() || source.bytes.begin >= block.end) {
      arrays.emplace_back();
      block = source.bytes;
    }
    block.end = std::max(block.end, source.bytes.end);
    source.attribute.offset = int64_t(source.pointer - block.begin);
    arrays.back().attributes.push_back(source.attribute);
    arrays.back().data = bulkAt(reinterpret_cast<const void*>(block.begin), block.size());
  }
  return arrays;
}

void encodeArrayPointer(Record& e, const void* pointer) {
  if (!e.failed && getInteger(GL_ARRAY_BUFFER_BINDING)) return encodeOffset(e, pointer);
  e.u32(kNoPointer);
}

void encodeIndices(Record& e, const void* indices, GLsizei count, GLenum type) {
  if (!e.failed && getInteger(GL_ELEMENT_ARRAY_BUFFER_BINDING)) return encodeOffset(e, indices);
  if (e.failed || !indices) return e.u32(kNoPointer);
  e.u32(kData);
  e.data(indices, count * scalarSize(type));
}

void encodeIndexLists(Record& e, const void* const* lists, const GLsizei* counts, GLenum type, GLsizei draws) {
  if (e.failed || !lists) return e.u32(0);
  e.u64(uint64_t(draws) + 1);
  for (GLsizei at = 0; at < draws; at++) encodeIndices(e, lists[at], counts[at], type);
}

void after::glVertexAttribPointer(Context& context, GLuint index, GLint, GLenum, GLboolean, GLsizei,
                                  const void* pointer) {
  if (pointer && index < 64 && !getInteger(GL_ARRAY_BUFFER_BINDING)) context.clientAttributes |= uint64_t(1) << index;
}

void after::glVertexAttribIPointer(Context& context, GLuint index, GLint size, GLenum type, GLsizei stride,
                                   const void* pointer) {
  glVertexAttribPointer(context, index, size, type, GL_FALSE, stride, pointer);
}

}  // namespace carbon::gles
