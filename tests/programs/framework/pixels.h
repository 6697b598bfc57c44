// The host's model of what the device should compute. A picture, a buffer and an image all hold
// 64 x 64 words, so any of them can be shown as it is: a word is a B8G8R8A8 pixel.
#pragma once

#include <vulkan/vulkan_core.h>

#include <span>
#include <vector>

using Pixels = std::vector<uint32_t>;
using Words = std::span<const uint32_t>;

inline constexpr uint32_t kSide = 64;
inline constexpr uint32_t kWords = kSide * kSide;
inline constexpr uint32_t kBytes = 4 * kWords;
inline constexpr VkFormat kFormat = VK_FORMAT_B8G8R8A8_UNORM;
inline constexpr VkRect2D kWhole{{0, 0}, {kSide, kSide}};

// The same hash as in shaders/stir.glsl. Work that is lost, repeated or reordered changes its result.
constexpr uint32_t stir(uint32_t word, uint32_t seed) {
  const uint32_t mixed = word + (seed + 1) * 0x9e3779b1u;
  const uint32_t spread = (mixed ^ (mixed >> 15)) * 0x85ebca6bu;
  return spread ^ (spread >> 13);
}

// Word i is stir(i, seed).
Pixels pattern(uint32_t seed, size_t count = kWords);
Pixels stirred(Words words, uint32_t seed);
Pixels joined(Words first, Words second, uint32_t seed);

// What shaders/sample.comp makes of a texture: it reads half a side to the right, so the sampler matters.
Pixels sampled(Words texture, VkSamplerAddressMode mode, uint32_t seed);

// Gives `area` the words that pattern(seed) has there, as shaders/paint.frag does.
void paint(std::span<uint32_t> pixels, VkRect2D area, uint32_t seed);

// A 24 x 24 square that moves with `step`, and partly covers the one before.
VkRect2D patch(uint32_t step);
// The 8 x 8 square that shaders/tiles.vert gives to an instance.
VkRect2D tileArea(uint32_t tile);

void store(std::span<uint32_t> target, Words words, size_t firstWord = 0);
VkClearColorValue clearColor(uint32_t pixel);
