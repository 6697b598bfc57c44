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
export const BAKEABLE_FORMATS: ReadonlySet<number> = new Set(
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
  if (internalformat === GL.GL_DEPTH_STENCIL) return GL.GL_DEPTH24_STENCIL8;
  if (internalformat === GL.GL_DEPTH_COMPONENT) return type === GL.GL_UNSIGNED_SHORT ? GL.GL_DEPTH_COMPONENT16 : 0;
  if (![GL.GL_RGBA, GL.GL_RGB, GL.GL_RG, GL.GL_RED].includes(internalformat)) return internalformat;
  if ([GL.GL_FLOAT, GL.GL_HALF_FLOAT, GL.GL_HALF_FLOAT_OES].includes(type)) return GL.GL_RGBA32F;
  return type === GL.GL_UNSIGNED_INT_2_10_10_10_REV ? GL.GL_RGB10_A2 : internalformat;
}
