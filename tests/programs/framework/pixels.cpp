#include "pixels.h"

#include <algorithm>

Pixels pattern(uint32_t seed, size_t count) {
  Pixels result(count);
  for (uint32_t i = 0; i < count; i++) result[i] = stir(i, seed);
  return result;
}

Pixels stirred(Words words, uint32_t seed) {
  Pixels result(words.size());
  for (size_t i = 0; i < words.size(); i++) result[i] = stir(words[i], seed);
  return result;
}

Pixels joined(Words first, Words second, uint32_t seed) {
  Pixels result(first.size());
  for (size_t i = 0; i < first.size(); i++) result[i] = stir(stir(first[i], seed), second[i]);
  return result;
}

Pixels sampled(Words texture, VkSamplerAddressMode mode, uint32_t seed) {
  Pixels result(kWords);
  for (uint32_t i = 0; i < kWords; i++) {
    uint32_t x = i % kSide + kSide / 2;
    if (x >= kSide) x = mode == VK_SAMPLER_ADDRESS_MODE_REPEAT ? x - kSide : 2 * kSide - 1 - x;
    result[i] = stir(texture[i / kSide * kSide + x], seed);
  }
  return result;
}

void paint(std::span<uint32_t> pixels, VkRect2D area, uint32_t seed) {
  for (uint32_t y = 0; y < area.extent.height; y++) {
    for (uint32_t x = 0; x < area.extent.width; x++) {
      const uint32_t i = (area.offset.y + y) * kSide + area.offset.x + x;
      pixels[i] = stir(i, seed);
    }
  }
}

VkRect2D patch(uint32_t step) { return {{int32_t(step * 13 % 41), int32_t(step * 7 % 41)}, {24, 24}}; }

VkRect2D tileArea(uint32_t tile) { return {{int32_t(tile % 8 * 8), int32_t(tile / 8 * 8)}, {8, 8}}; }

void store(std::span<uint32_t> target, Words words, size_t firstWord) {
  std::copy(words.begin(), words.end(), target.begin() + firstWord);
}

VkClearColorValue clearColor(uint32_t pixel) {
  const auto channel = [=](int shift) { return float(pixel >> shift & 255) / 255; };
  return {{channel(16), channel(8), channel(0), channel(24)}};
}
