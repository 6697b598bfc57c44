/** Texels from the first three numbers up to, and not including, the last three. */
export type Box = readonly [x0: number, y0: number, z0: number, x1: number, y1: number, z1: number];
