import { GL } from '@pvrcbn/native-capture/gles';

export const TRIANGLE_MODES = [GL.GL_TRIANGLES, GL.GL_TRIANGLE_STRIP, GL.GL_TRIANGLE_FAN];

/** The ends of the edges of the triangles that `vertices` make. `restart` is the index that starts them afresh. */
export function edgesOf(mode: number, vertices: ArrayLike<number>, restart?: number): number[] {
  const ends: number[] = [];
  for (let at = 0, start = 0; at < vertices.length; at++) {
    if (vertices[at] === restart) start = at + 1;
    if (at - start < 2 || (mode === GL.GL_TRIANGLES && (at - start) % 3 !== 2)) continue;
    const [a, b, c] = [vertices[mode === GL.GL_TRIANGLE_FAN ? start : at - 2], vertices[at - 1], vertices[at]];
    // Strips are often joined by triangles with no area, which draw nothing.
    if (a !== b && b !== c && c !== a) ends.push(a, b, b, c, c, a);
  }
  return ends;
}
