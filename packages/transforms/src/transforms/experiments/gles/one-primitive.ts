import { GL } from '@pvrcbn/native-capture/gles';
import { isDraw } from '../../../model/gles/calls.js';
import type { StartEdit } from '../experiment.js';
import { contextEdit } from './context-edit.js';

const VERTICES = new Map([
  [GL.GL_POINTS, 1],
  [GL.GL_LINES, 2],
  [GL.GL_LINE_STRIP, 2],
  [GL.GL_LINE_LOOP, 2],
  [GL.GL_LINES_ADJACENCY, 4],
  [GL.GL_LINE_STRIP_ADJACENCY, 4],
  [GL.GL_TRIANGLES_ADJACENCY, 6],
  [GL.GL_TRIANGLE_STRIP_ADJACENCY, 6],
]);

export const glesOnePrimitive: StartEdit = ({ warn }) =>
  contextEdit(({ given, context }) => {
    if (!isDraw(given.name)) return undefined;
    const { mode, count, instancecount } = given.args as {
      mode: number;
      count?: number | number[];
      instancecount?: number;
    };
    if (count === undefined) {
      warn(`${given.name} is unchanged, since the device decides how much it draws`);
      return undefined;
    }
    const few = (vertices: number) =>
      Math.min(vertices, mode === GL.GL_PATCHES ? context.patchVertices : (VERTICES.get(mode) ?? 3));
    return given.with({
      count: Array.isArray(count) ? count.map(few) : few(count),
      ...(instancecount && { instancecount: 1 }),
    });
  });
