// The formats that the programs use. This shares no table with Carbon, so that a wrong entry there shows.

export interface Format {
  readonly name: string;
  /** The `format` and `type` of an upload, unless it is compressed. */
  readonly upload?: readonly [string, string];
  /** Of a texel or a block, in an upload. */
  readonly bytes: number;
  readonly block: readonly [number, number];
  /** Of the GLSL types for it. */
  readonly prefix: '' | 'i' | 'u';
  /**
   * `r`: renderable. `c`: glCopyImageSubData takes it with others of its size. `m`: mipmaps can be generated.
   * `d`, `s`: depth, stencil. `z`: unsized. `n`: a copy from RGBA8 can write it. `i`: an image unit takes it.
   */
  readonly flags: string;
}

const plain = (name: string, format: string, type: string, bytes: number, flags: string): Format => {
  const prefix = /UI$|^STENCIL/.test(name) ? 'u' : /\dI$/.test(name) ? 'i' : '';
  return { name, upload: [format, type], bytes, block: [1, 1], prefix, flags };
};

const SCALARS = [
  ['8', 'UNSIGNED_BYTE', 1],
  ['8_SNORM', 'BYTE', 1],
  ['8UI', 'UNSIGNED_BYTE', 1],
  ['8I', 'BYTE', 1],
  ['16_EXT', 'UNSIGNED_SHORT', 2],
  ['16_SNORM_EXT', 'SHORT', 2],
  ['16UI', 'UNSIGNED_SHORT', 2],
  ['16I', 'SHORT', 2],
  ['16F', 'HALF_FLOAT', 2],
  ['32UI', 'UNSIGNED_INT', 4],
  ['32I', 'INT', 4],
  ['32F', 'FLOAT', 4],
] as const;

const REGULAR = ['R', 'RG', 'RGB', 'RGBA'].flatMap((channels) =>
  SCALARS.map(([size, type, bytes]) => {
    const name = `${channels}${size}`;
    const format = `${channels === 'R' ? 'RED' : channels}${size.endsWith('I') ? '_INTEGER' : ''}`;
    const renderable = channels !== 'RGB' || size === '8';
    const forImages = /^(RGBA(8|8_SNORM|16F|32UI|8I)|R32F)$/.test(name);
    const flags = `c${renderable ? 'r' : ''}${size === '8' ? 'mn' : ''}${forImages ? 'i' : ''}`;
    return plain(name, format, type, bytes * channels.length, flags);
  }),
);

const compressed = (name: string, bytes: number, block: [number, number] = [4, 4]): Format => ({
  ...{ name: `COMPRESSED_${name}`, bytes, block, prefix: '', flags: 'c' },
});

export const FORMATS: readonly Format[] = [
  ...REGULAR,
  plain('SRGB8', 'RGB', 'UNSIGNED_BYTE', 3, 'c'),
  plain('SRGB8_ALPHA8', 'RGBA', 'UNSIGNED_BYTE', 4, 'crm'),
  plain('SR8_EXT', 'RED', 'UNSIGNED_BYTE', 1, ''),
  plain('RGB9_E5', 'RGB', 'UNSIGNED_INT_5_9_9_9_REV', 4, 'c'),
  plain('R11F_G11F_B10F', 'RGB', 'UNSIGNED_INT_10F_11F_11F_REV', 4, 'cr'),
  plain('RGB10_A2', 'RGBA', 'UNSIGNED_INT_2_10_10_10_REV', 4, 'crm'),
  plain('RGB10_A2UI', 'RGBA_INTEGER', 'UNSIGNED_INT_2_10_10_10_REV', 4, 'cr'),
  plain('RGB565', 'RGB', 'UNSIGNED_SHORT_5_6_5', 2, 'rmn'),
  plain('RGBA4', 'RGBA', 'UNSIGNED_SHORT_4_4_4_4', 2, 'rmn'),
  plain('RGB5_A1', 'RGBA', 'UNSIGNED_SHORT_5_5_5_1', 2, 'rmn'),
  plain('RGBA', 'RGBA', 'UNSIGNED_BYTE', 4, 'zrmn'),
  plain('RGB', 'RGB', 'UNSIGNED_SHORT_5_6_5', 2, 'zrmn'),
  plain('RGBA', 'RGBA', 'HALF_FLOAT_OES', 8, 'z'),
  plain('BGRA_EXT', 'BGRA_EXT', 'UNSIGNED_BYTE', 4, 'zr'),
  plain('LUMINANCE', 'LUMINANCE', 'UNSIGNED_BYTE', 1, 'zmn'),
  plain('LUMINANCE', 'LUMINANCE', 'FLOAT', 4, 'z'),
  plain('ALPHA', 'ALPHA', 'UNSIGNED_BYTE', 1, 'zmn'),
  plain('LUMINANCE_ALPHA', 'LUMINANCE_ALPHA', 'UNSIGNED_BYTE', 2, 'zmn'),
  plain('DEPTH_COMPONENT', 'DEPTH_COMPONENT', 'UNSIGNED_INT', 4, 'zrd'),
  plain('DEPTH_STENCIL', 'DEPTH_STENCIL', 'UNSIGNED_INT_24_8', 4, 'zrds'),
  plain('DEPTH_COMPONENT16', 'DEPTH_COMPONENT', 'UNSIGNED_SHORT', 2, 'rd'),
  plain('DEPTH_COMPONENT24', 'DEPTH_COMPONENT', 'UNSIGNED_INT', 4, 'rd'),
  plain('DEPTH_COMPONENT32F', 'DEPTH_COMPONENT', 'FLOAT', 4, 'rd'),
  plain('DEPTH24_STENCIL8', 'DEPTH_STENCIL', 'UNSIGNED_INT_24_8', 4, 'rds'),
  plain('DEPTH32F_STENCIL8', 'DEPTH_STENCIL', 'FLOAT_32_UNSIGNED_INT_24_8_REV', 8, 'rds'),
  plain('STENCIL_INDEX8', 'STENCIL_INDEX', 'UNSIGNED_BYTE', 1, 'rs'),
  compressed('RGB_S3TC_DXT1_EXT', 8),
  compressed('RGBA_S3TC_DXT5_EXT', 16),
  compressed('RED_RGTC1_EXT', 8),
  compressed('SIGNED_RED_GREEN_RGTC2_EXT', 16),
  compressed('RGBA_BPTC_UNORM_EXT', 16),
  compressed('RGB8_ETC2', 8),
  compressed('SRGB8_ALPHA8_ETC2_EAC', 16),
  compressed('R11_EAC', 8),
  compressed('RGBA_ASTC_4x4', 16),
  compressed('RGBA_ASTC_8x5', 16, [8, 5]),
];

export const formatNamed = (name: string): Format => FORMATS.find((format) => format.name === name);
export const has = (format: Format, flags: string): boolean => [...flags].some((flag) => format.flags.includes(flag));
export const sizeOf = ({ bytes, block }: Format, width: number, height: number, depth = 1): number =>
  Math.ceil(width / block[0]) * Math.ceil(height / block[1]) * depth * bytes;

export const areCopyCompatible = (a: Format, b: Format): boolean =>
  a === b ? !has(a, 'z') : has(a, 'c') && has(b, 'c') && a.bytes === b.bytes && Boolean(a.upload || b.upload);
