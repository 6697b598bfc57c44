const OTHER_TOOLS: readonly [RegExp, string][] = [
  [/^GFXR/, 'a GFXReconstruct capture'],
  [/^RDOC/, 'a RenderDoc capture'],
  [/^at/, 'an apitrace trace'],
];

/** Says what a file that does not open as a zip seems to be, from its first bytes. */
export function describeForeign(start: Uint8Array): string {
  const text = String.fromCharCode(...start.subarray(0, 8));
  if (text === '') return 'it is empty';
  if (text.startsWith('PK')) return 'it is a zip file that is cut short or damaged';
  if (text.startsWith('\x89CRBN')) return 'it is one part of a trace: give the folder that holds it';
  const tool = OTHER_TOOLS.find(([magic]) => magic.test(text));
  return tool ? `it seems to be ${tool[1]}, which Carbon cannot read` : 'it is not a Carbon trace';
}
