import { GL } from '@pvrcbn/native-capture/gles';

type Transfer = readonly [staging: number, format: number, type: number];

/** Formats that travel as themselves. */
const EXACT: Readonly<Record<number, readonly [format: number, type: number]>> = {
  [GL.GL_SRGB8_ALPHA8]: [GL.GL_RGBA, GL.GL_UNSIGNED_BYTE],
  [GL.GL_RGB10_A2]: [GL.GL_RGBA, GL.GL_UNSIGNED_INT_2_10_10_10_REV],
  [GL.GL_DEPTH_COMPONENT16]: [GL.GL_DEPTH_COMPONENT, GL.GL_UNSIGNED_SHORT],
  [GL.GL_DEPTH_COMPONENT24]: [GL.GL_DEPTH_COMPONENT, GL.GL_UNSIGNED_INT],
  [GL.GL_DEPTH_COMPONENT32F]: [GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT],
  [GL.GL_DEPTH24_STENCIL8]: [GL.GL_DEPTH_STENCIL, GL.GL_UNSIGNED_INT_24_8],
  [GL.GL_DEPTH32F_STENCIL8]: [GL.GL_DEPTH_STENCIL, GL.GL_FLOAT_32_UNSIGNED_INT_24_8_REV],
};

/** The others widen to four channels, by how their names end. */
const WIDENED: readonly (readonly [RegExp, Transfer])[] = [
  [/\dF$/, [GL.GL_RGBA32F, GL.GL_RGBA, GL.GL_FLOAT]],
  [/\dUI$/, [GL.GL_RGBA32UI, GL.GL_RGBA_INTEGER, GL.GL_UNSIGNED_INT]],
  [/\dI$/, [GL.GL_RGBA32I, GL.GL_RGBA_INTEGER, GL.GL_INT]],
  [/16_EXT$/, [GL.GL_RGBA16_EXT, GL.GL_RGBA, GL.GL_UNSIGNED_SHORT]],
];

/** How the data of a `carbonGlWriteImage` is laid out, and the format of a texture that holds it with no loss. */
export function transferFormatOf(internalformat: number): Transfer {
  if (internalformat in EXACT) return [internalformat, ...EXACT[internalformat]];
  const names = Object.entries(GL).flatMap(([name, value]) => (value === internalformat ? name : []));
  return (
    WIDENED.find(([ending]) => names.some((name) => ending.test(name)))?.[1] ?? [
      GL.GL_RGBA8,
      GL.GL_RGBA,
      GL.GL_UNSIGNED_BYTE,
    ]
  );
}
