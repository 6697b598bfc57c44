import { GL } from '@pvrcbn/native-capture/gles';

type Name = keyof typeof GL;
const valuesOf = (names: string): number[] => names.split(/\s+/).map((name) => GL[`GL_${name}` as Name]);
const tableOf = (rows: Record<number, string>): Map<number, number> =>
  new Map(Object.entries(rows).flatMap(([size, names]) => valuesOf(names).map((value) => [value, Number(size)])));

const PACKED_SIZES = tableOf({
  2: 'UNSIGNED_SHORT_5_6_5 UNSIGNED_SHORT_4_4_4_4 UNSIGNED_SHORT_5_5_5_1 UNSIGNED_SHORT_4_4_4_4_REV_EXT UNSIGNED_SHORT_1_5_5_5_REV_EXT',
  4: 'UNSIGNED_INT_2_10_10_10_REV UNSIGNED_INT_10F_11F_11F_REV UNSIGNED_INT_5_9_9_9_REV UNSIGNED_INT_24_8',
  8: 'FLOAT_32_UNSIGNED_INT_24_8_REV',
});
const SCALAR_SIZES = tableOf({ 1: 'BYTE UNSIGNED_BYTE', 2: 'SHORT UNSIGNED_SHORT HALF_FLOAT HALF_FLOAT_OES' });
const COMPONENTS = tableOf({
  2: 'RG RG_INTEGER LUMINANCE_ALPHA',
  3: 'RGB RGB_INTEGER BGR_EXT SRGB',
  4: 'RGBA RGBA_INTEGER BGRA_EXT SRGB_ALPHA_EXT',
});

export const pixelSize = (format: number, type: number): number =>
  PACKED_SIZES.get(type) ?? (COMPONENTS.get(format) ?? 1) * (SCALAR_SIZES.get(type) ?? 4);

/** The formats that `transferFormatOf` in native/core/gles/image-transfer.cpp carries with no loss. */
export const FRAMEBUFFER_FORMATS: ReadonlySet<number> = new Set(
  valuesOf(`RGBA RGB RG RED BGRA_EXT BGRA8_EXT RGBA8 RGB8 RG8 R8 RGB565 RGBA4 RGB5_A1 SRGB8_ALPHA8 RGB10_A2 RGBA32F RG32F
    R32F RGBA16F RGB16F RG16F R16F R11F_G11F_B10F RGBA32UI RG32UI R32UI RGBA16UI RG16UI R16UI RGBA8UI RG8UI R8UI RGB10_A2UI
    RGBA32I RG32I R32I RGBA16I RG16I R16I RGBA8I RG8I R8I RGBA16_EXT RG16_EXT R16_EXT DEPTH_COMPONENT16 DEPTH_COMPONENT24
    DEPTH_COMPONENT32F DEPTH24_STENCIL8 DEPTH32F_STENCIL8`),
);

export const STENCIL_FORMATS: ReadonlySet<number> = new Set(
  valuesOf('DEPTH_STENCIL DEPTH24_STENCIL8 DEPTH32F_STENCIL8 STENCIL_INDEX8'),
);

/** OpenGL ES 2 lets the type of an upload choose the format. Returns a sized one that holds the same values, or 0. */
export function effectiveFormat(internalformat: number, type: number): number {
  if (internalformat === GL.GL_SRGB_ALPHA_EXT) return GL.GL_SRGB8_ALPHA8;
  if (internalformat === GL.GL_DEPTH_STENCIL) return GL.GL_DEPTH24_STENCIL8;
  if (internalformat === GL.GL_DEPTH_COMPONENT) return type === GL.GL_UNSIGNED_SHORT ? GL.GL_DEPTH_COMPONENT16 : 0;
  if (![GL.GL_RGBA, GL.GL_RGB, GL.GL_RG, GL.GL_RED].includes(internalformat)) return internalformat;
  if ([GL.GL_FLOAT, GL.GL_HALF_FLOAT, GL.GL_HALF_FLOAT_OES].includes(type)) return GL.GL_RGBA32F;
  return type === GL.GL_UNSIGNED_INT_2_10_10_10_REV ? GL.GL_RGB10_A2 : internalformat;
}

/** The `format` and `type` of a pixel transfer. */
export interface PixelLayout {
  readonly format: number;
  readonly type: number;
}

export interface SizedFormat {
  /** An upload in this layout can give a texel any of its values. */
  readonly layout: PixelLayout;
  /** The layout is the texel's own bits, which glCopyImageSubData can move to another format of their size. */
  readonly copies: boolean;
  readonly srgb?: boolean;
}

const layoutNamed = (format: string, type: string): PixelLayout => ({
  format: valuesOf(format)[0],
  type: valuesOf(type)[0],
});

const TYPES: Readonly<Record<string, string>> = {
  ...{ 8: 'UNSIGNED_BYTE', '8UI': 'UNSIGNED_BYTE', '8I': 'BYTE', '8_SNORM': 'BYTE' },
  ...{ 16: 'UNSIGNED_SHORT', '16UI': 'UNSIGNED_SHORT', '16I': 'SHORT', '16_SNORM': 'SHORT', '16F': 'HALF_FLOAT' },
  ...{ '32UI': 'UNSIGNED_INT', '32I': 'INT', '32F': 'FLOAT' },
};

function sizedFormatNamed(name: string): SizedFormat | undefined {
  const [, srgb, channels, size] = /^GL_(S?)(R|RG|RGB|RGBA|RGB8_ALPHA)(\d+[A-Z]*|\d+_SNORM)(?:_EXT)?$/.exec(name) ?? [];
  if (size in TYPES) {
    const format = `${{ R: 'RED', RGB8_ALPHA: 'RGBA' }[channels] ?? channels}${size.endsWith('I') ? '_INTEGER' : ''}`;
    return { layout: layoutNamed(format, TYPES[size]), copies: true, srgb: srgb !== '' };
  }
  const [, legacy, bits] = /^GL_(ALPHA|LUMINANCE|LUMINANCE8?_ALPHA)(8|16F|32F)_EXT$/.exec(name) ?? [];
  return legacy ? { layout: layoutNamed(legacy.replace('8', ''), TYPES[bits]), copies: false } : undefined;
}

const irregular = (name: string, format: string, type: string, copies = false): [number, SizedFormat] => [
  valuesOf(name)[0],
  { layout: layoutNamed(format, type), copies },
];

/** The uncompressed formats. */
export const SIZED_FORMATS: ReadonlyMap<number, SizedFormat> = new Map([
  ...Object.entries(GL).flatMap(([name, value]) => {
    const format = sizedFormatNamed(name);
    return format ? [[value, format] as const] : [];
  }),
  irregular('RGB9_E5', 'RGB', 'UNSIGNED_INT_5_9_9_9_REV', true),
  irregular('R11F_G11F_B10F', 'RGB', 'UNSIGNED_INT_10F_11F_11F_REV', true),
  irregular('RGB10_A2', 'RGBA', 'UNSIGNED_INT_2_10_10_10_REV', true),
  irregular('RGB10_A2UI', 'RGBA_INTEGER', 'UNSIGNED_INT_2_10_10_10_REV', true),
  irregular('RGB565', 'RGB', 'UNSIGNED_BYTE'),
  irregular('RGBA4', 'RGBA', 'UNSIGNED_BYTE'),
  irregular('RGB5_A1', 'RGBA', 'UNSIGNED_BYTE'),
  irregular('BGRA8_EXT', 'BGRA_EXT', 'UNSIGNED_BYTE'),
  irregular('DEPTH_COMPONENT16', 'DEPTH_COMPONENT', 'UNSIGNED_SHORT'),
  irregular('DEPTH_COMPONENT24', 'DEPTH_COMPONENT', 'UNSIGNED_INT'),
  irregular('DEPTH_COMPONENT32F', 'DEPTH_COMPONENT', 'FLOAT'),
  irregular('DEPTH24_STENCIL8', 'DEPTH_STENCIL', 'UNSIGNED_INT_24_8'),
  irregular('DEPTH32F_STENCIL8', 'DEPTH_STENCIL', 'FLOAT_32_UNSIGNED_INT_24_8_REV'),
  irregular('STENCIL_INDEX8', 'STENCIL_INDEX', 'UNSIGNED_BYTE'),
]);

export interface Block {
  readonly width: number;
  readonly height: number;
  readonly bytes: number;
}

function blockNamed(name: string): Block | undefined {
  const [, width, height] = /^GL_COMPRESSED_.*_ASTC_(\d+)x(\d+)(_KHR)?$/.exec(name) ?? [];
  if (width) return { width: Number(width), height: Number(height), bytes: 16 };
  if (!/^GL_COMPRESSED_.*(ETC2|EAC|S3TC|RGTC|BPTC)/.test(name)) return undefined;
  return { width: 4, height: 4, bytes: /DXT1|RGTC1|_R11_|ETC2$/.test(name) ? 8 : 16 };
}

/** The compressed formats that glCopyImageSubData takes. */
export const BLOCKS: ReadonlyMap<number, Block> = new Map(
  Object.entries(GL).flatMap(([name, value]) => {
    const block = blockNamed(name);
    return block ? [[value, block] as const] : [];
  }),
);

/** Whether an RGBA8 texel holds every value of the format. */
export function fitsRgba8(format: number): boolean {
  const sized = SIZED_FORMATS.get(format);
  if (!sized) return FRAMEBUFFER_FORMATS.has(format);
  return sized.layout.type === GL.GL_UNSIGNED_BYTE && !isInteger(sized.layout) && !sized.srgb;
}

const INTEGER_LAYOUTS = new Set(valuesOf('RED_INTEGER RG_INTEGER RGB_INTEGER RGBA_INTEGER STENCIL_INDEX'));

export const isInteger = ({ format }: PixelLayout): boolean => INTEGER_LAYOUTS.has(format);
