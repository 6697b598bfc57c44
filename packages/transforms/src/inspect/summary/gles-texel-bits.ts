const UNSIZED: Record<string, number | undefined> = {
  RED: 1,
  RG: 2,
  RGB: 3,
  SRGB: 3,
  RGBA: 4,
  BGRA: 4,
  SRGB_ALPHA: 4,
  LUMINANCE_ALPHA: 2,
};

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function compressedBits(format: string): number {
  const block = /ASTC_(\d+)x(\d+)/.exec(format);
  if (block) return 128 / (Number(block[1]) * Number(block[2]));
  return /DXT1|RGTC1|ETC1|R11_EAC|RGB8_(ETC2|PUNCH)/.test(format) ? 4 : 8;
}

/**
 * The bits that a texel nominally takes, read from the name of its internal format, such as GL_RGB10_A2. A driver may
 * pad it.
 *
 * @param type Decides for a format whose name has no sizes.
 */
export function texelBits(format: string, type = 'GL_UNSIGNED_BYTE'): number {
  if (/COMPRESSED|ETC1/.test(format)) return compressedBits(format);
  if (format.includes('565')) return 16;
  const sized = [...format.matchAll(/([A-Z]+)(\d+)/g)];
  if (sized.length) return sum(sized.map(([, channels, bits]) => (UNSIZED[channels] ?? 1) * Number(bits)));
  const packed = type.match(/(?<=_)\d+/g);
  if (packed) return sum(packed.map(Number));
  const channels = UNSIZED[format.replace(/^GL_|_(EXT|OES)$/g, '')] ?? 1;
  return channels * (/BYTE/.test(type) ? 8 : /SHORT|HALF/.test(type) ? 16 : 32);
}
