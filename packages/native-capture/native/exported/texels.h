// Turns the texels of an image into a picture, as `carbon replay` does for a screenshot.
#pragma once

#include <cstddef>
#include <cstdint>

namespace replay_LABEL {

/**
 * Shows and saves rows of texels that have no padding. `format` is spelled as Vulkan's are, such as `R16G16_SFLOAT`.
 * Floats are clamped to 0 to 1 and integers to 0 to 255. Depth, stencil and lone alpha are grey.
 */
void showTexels(uint64_t frame, uint32_t width, uint32_t height, const uint8_t* texels, const char* format,
                bool bottomUp = false);

/** In bytes. */
size_t texelSize(const char* format);

}  // namespace replay_LABEL
