// What the type of a uniform or an attribute says of the resources behind it.
import { GL } from '@pvrcbn/native-capture/gles';

const TARGETS: Readonly<Record<string, number>> = {
  '2D': GL.GL_TEXTURE_2D,
  '3D': GL.GL_TEXTURE_3D,
  CUBE: GL.GL_TEXTURE_CUBE_MAP,
  '2D_ARRAY': GL.GL_TEXTURE_2D_ARRAY,
  CUBE_MAP_ARRAY: GL.GL_TEXTURE_CUBE_MAP_ARRAY,
  '2D_MULTISAMPLE': GL.GL_TEXTURE_2D_MULTISAMPLE,
  '2D_MULTISAMPLE_ARRAY': GL.GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
  BUFFER: GL.GL_TEXTURE_BUFFER,
  EXTERNAL: GL.GL_TEXTURE_EXTERNAL_OES,
  EXTERNAL_2D_Y2Y: GL.GL_TEXTURE_EXTERNAL_OES,
};

/** From each type of sampler to the target that it reads. Any other opaque type is an image. */
export const SAMPLER_TARGETS: ReadonlyMap<number | bigint, number> = new Map(
  Object.entries(GL).flatMap(([name, type]) => {
    const target =
      TARGETS[/^GL_(?:INT_|UNSIGNED_INT_)?SAMPLER_(.*?)(?:_SHADOW)?(?:_OES|_EXT|_NV)?$/.exec(name)?.[1] ?? ''];
    return target ? [[type, target] as const] : [];
  }),
);

const COLUMNS = new Map([
  ...[GL.GL_FLOAT_MAT2, GL.GL_FLOAT_MAT2x3, GL.GL_FLOAT_MAT2x4].map((type) => [type, 2] as const),
  ...[GL.GL_FLOAT_MAT3, GL.GL_FLOAT_MAT3x2, GL.GL_FLOAT_MAT3x4].map((type) => [type, 3] as const),
  ...[GL.GL_FLOAT_MAT4, GL.GL_FLOAT_MAT4x2, GL.GL_FLOAT_MAT4x3].map((type) => [type, 4] as const),
]);

/** The indices of the vertex attributes that an attribute of a program takes: one for each column of a matrix. */
export const attributeIndices = ({ location, type }: { location: number; type: number }): number[] =>
  Array.from({ length: COLUMNS.get(type) ?? 1 }, (_, column) => location + column);
