const POINTER_CAST = /\(([\w\s]{1,80})\*\s{0,8}\)/g;
const CANNOT_WRITE_GLOBAL = /\b(const|(__)?(constant|local|private))\b/;

/** Whether OpenCL C holds a cast to a pointer through which it could write to global memory. */
export function castsPointers(texts: readonly (string | null)[] | null): boolean {
  return [...(texts ?? []).join('').matchAll(POINTER_CAST)].some(([, type]) => !CANNOT_WRITE_GLOBAL.test(type));
}
