// The texels of a FLOAT, UINT or SINT format. Every format of the class can hold what texelOf gives.
#define JOIN(a, b) a##b
#if defined(FLOAT)
#define OF_CLASS(type) type
#define TEXEL vec4
TEXEL texelOf(uint word) { return unpackUnorm4x8(word); }
uvec4 bitsOf(TEXEL texel) { return floatBitsToUint(texel); }
#else
#if defined(UINT)
#define OF_CLASS(type) JOIN(u, type)
#else
#define OF_CLASS(type) JOIN(i, type)
#endif
#define TEXEL OF_CLASS(vec4)
TEXEL texelOf(uint word) { return TEXEL(uvec4(word, word >> 8, word >> 16, word >> 24) & uvec4(127, 127, 127, 1)); }
uvec4 bitsOf(TEXEL texel) { return uvec4(texel); }
#endif
