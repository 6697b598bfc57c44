// A trace holds only the client vertices that the indices reach, and a driver that is told a range may copy all of it.
#include "gles/overrides.h"

namespace carbon::gles {

void instead::glDrawRangeElements(Decoding&, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                                  const void* indices, const std::vector<GLClientArray>& arrays,
                                  PFN_glDrawRangeElements real) {
  if (arrays.empty()) return real(mode, start, end, count, type, indices);
  driver::glDrawElements(mode, count, type, indices);
}

void instead::glDrawRangeElementsBaseVertex(Decoding& d, GLenum mode, GLuint start, GLuint end, GLsizei count,
                                            GLenum type, const void* indices, GLint base,
                                            const std::vector<GLClientArray>& arrays,
                                            PFN_glDrawRangeElementsBaseVertex real) {
  if (arrays.empty()) return real(mode, start, end, count, type, indices, base);
  d.context->features.named(32, driver::glDrawElementsBaseVertex, driver::glDrawElementsBaseVertexOES)(
      mode, count, type, indices, base);
}

}  // namespace carbon::gles
