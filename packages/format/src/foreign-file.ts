/** How many of a file's first bytes `describeForeign` looks at. */
export const FOREIGN_SAMPLE = 512;

/** Each has the offset and the bytes of a file's magic. */
const OTHER_FILES: readonly [number, string, string][] = [
  [0, 'GFXR', 'a GFXReconstruct capture'],
  [0, 'RDOC', 'a RenderDoc capture'],
  [0, 'ProtoPack', 'a GAPID or AGI capture'],
  [8, '\x0c\xfd\xea\xad\x68\xd0\xad\xab', 'a vktrace trace'],
  [0, 'at', 'an apitrace trace'],
];

/** Says what a file that does not open as a zip seems to be, from its first bytes and its size. */
export function describeForeign(start: Uint8Array, size = start.length): string {
  const text = String.fromCharCode(...start.subarray(0, FOREIGN_SAMPLE));
  if (text === '') return 'it is empty';
  if (text.startsWith('PK')) {
    const ours = /manifest\.json|\.pvrcbn/.test(text) ? '; `carbon bundle --recover` saves the whole frames in it' : '';
    return `it is a zip file that is cut short or damaged: it ends at byte ${size} without a sound directory${ours}`;
  }
  if (text.startsWith('\x89CRBN')) return 'it is one part of a trace: give the folder that holds it';
  if (text.startsWith('\x1f\x8b'))
    return 'it is a gzip file, such as an old apitrace trace: unpack it if it holds a bundle';
  if (text.startsWith('version https://git-lfs'))
    return 'it is a Git LFS pointer: run `git lfs pull` to fetch the trace';
  if (/"number"/.test(text.replaceAll('\0', '')))
    return 'it seems to be a JSON dump: `carbon bundle` makes a trace of it';
  const other = OTHER_FILES.find(([offset, magic]) => text.startsWith(magic, offset));
  if (other) return `it seems to be ${other[2]}, which Carbon cannot read`;
  if (/^[ -~\s]*$/.test(text)) return 'it is not a Carbon trace: it seems to be text';
  return "it is not a Carbon trace, but binary data of another kind; the files of Imagination's PVRCarbon are not ours";
}
