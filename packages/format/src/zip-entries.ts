/** Zip stores local time. A fixed one makes equal traces equal files, in every time zone. */
export const ZIP_TIME = new Date(2000, 0, 1, 12);

/** Maps a trace's entry names to their paths in a zip, which another tool may have put under a top folder. */
export function entryPaths(paths: readonly string[]): Map<string, string> {
  const own = paths.filter((path) => !/(^|\/)(__MACOSX\/|\._)|\/$/.test(path));
  const first = own.find((path) => /(^|[/\\])meta-0-000000\.pvrcbn\.part$/.test(path));
  const top = first?.replace(/[^/\\]*$/, '') ?? '';
  return new Map(own.filter((path) => path.startsWith(top)).map((path) => [path.slice(top.length), path]));
}
