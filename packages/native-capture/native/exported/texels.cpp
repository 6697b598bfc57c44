#include "texels.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <string>
#include <vector>

#include "support.h"

namespace replay_LABEL {
namespace {

struct TexelChannel {
  char name;
  /** The offset is from the texel's first bit. */
  unsigned bits, offset;
};

struct TexelFormat {
  explicit TexelFormat(const std::string& name) {
    const size_t packing = name.find("_PACK"), end = name.rfind('_', packing - 1);
    kind = name.substr(end + 1, packing - end - 1);
    for (size_t at = 0; at < end; at++) {
      if (name[at] >= 'A' && name[at] <= 'Z') channels.push_back({name[at], unsigned(atoi(&name[at + 1])), 0});
    }
    if (packing != name.npos) std::reverse(channels.begin(), channels.end());
    for (TexelChannel& channel : channels) channel.offset = bits, bits += channel.bits;
  }

  const TexelChannel* find(const char* names) const {
    for (const TexelChannel& channel : channels) {
      if (strchr(names, channel.name)) return &channel;
    }
    return nullptr;
  }

  std::vector<TexelChannel> channels;
  std::string kind;
  unsigned bits = 0;
};

uint64_t storedBits(const uint8_t* texel, const TexelChannel& channel) {
  uint64_t word = 0;
  memcpy(&word, texel + channel.offset / 8, (channel.offset % 8 + channel.bits + 7) / 8);
  return word >> channel.offset % 8 & ~uint64_t(0) >> (64 - channel.bits);
}

double floatOf(uint64_t stored, unsigned bits) {
  if (bits == 64) return doubleBits(stored);
  if (bits == 32) return floatBits(uint32_t(stored));
  // The small floats have five bits of exponent, and only those of 16 bits have a sign.
  const int fractionBits = bits == 16 ? 10 : int(bits) - 5, exponent = int(stored >> fractionBits & 31);
  const double fraction = std::ldexp(double(stored & ((1u << fractionBits) - 1)), -fractionBits);
  const double size = exponent ? std::ldexp(1 + fraction, exponent - 15) : std::ldexp(fraction, -14);
  return stored >> (fractionBits + 5) ? -size : size;
}

/** From 0 to 255, before clamping. */
double brightnessOf(uint64_t stored, unsigned bits, const std::string& kind) {
  const double range = std::ldexp(1, int(bits)), plain = double(stored);
  const double withSign = plain < range / 2 ? plain : plain - range;
  if (kind.ends_with("FLOAT")) return 255 * floatOf(stored, bits);
  if (kind == "UNORM" || kind == "SRGB") return 255 * (plain / (range - 1));
  if (kind == "SNORM") return 255 * (withSign / (range / 2 - 1));
  return kind[0] == 'S' ? withSign : plain;
}

uint8_t byteOf(double brightness) { return brightness > 0 ? uint8_t(std::lround(std::min(brightness, 255.))) : 0; }

}  // namespace

size_t texelSize(const char* format) { return TexelFormat(format).bits / 8; }

void showTexels(uint64_t frame, uint32_t width, uint32_t height, const uint8_t* texels, const char* name,
                bool bottomUp) {
  const TexelFormat format(name);
  const TexelChannel* exponent = format.find("E");
  const size_t count = size_t(width) * height, size = format.bits / 8;
  std::vector<uint8_t> pixels(4 * count);
  for (int index = 0; index < 3; index++) {
    const char own[] = {"RGB"[index], 0};
    const TexelChannel* channel = format.find(format.find("R") ? own : "DSA");
    if (!channel) continue;
    // Nearly every window has narrow channels, and a table converts those many times faster.
    std::vector<uint8_t> table(channel->bits <= 10 && !exponent ? 1 << channel->bits : 0);
    for (size_t stored = 0; stored < table.size(); stored++)
      table[stored] = byteOf(brightnessOf(stored, channel->bits, format.kind));
    const uint8_t *texel = texels, *bytes = table.empty() ? nullptr : table.data();
    for (uint8_t *to = pixels.data() + index, *end = to + 4 * count; to < end; to += 4, texel += size) {
      const uint64_t stored = storedBits(texel, *channel);
      *to = bytes      ? bytes[stored]
            : exponent ? byteOf(255 * std::ldexp(double(stored), int(storedBits(texel, *exponent)) - 24))
                       : byteOf(brightnessOf(stored, channel->bits, format.kind));
    }
  }
  const ptrdiff_t stride = 4 * ptrdiff_t(width);
  showPicture(frame, width, height, &pixels[bottomUp ? stride * (height - 1) : 0], bottomUp ? -stride : stride);
}

}  // namespace replay_LABEL
