// The same hash as in framework/pixels.h.
uint stir(uint word, uint seed) {
  uint mixed = word + (seed + 1u) * 0x9e3779b1u;
  uint spread = (mixed ^ (mixed >> 15)) * 0x85ebca6bu;
  return spread ^ (spread >> 13);
}

// A word is a B8G8R8A8 pixel.
vec4 toColor(uint word) { return unpackUnorm4x8(word).bgra; }
uint toWord(vec4 color) { return packUnorm4x8(color.bgra); }
uint indexAt(vec4 position) { return uint(position.y) * 64u + uint(position.x); }
