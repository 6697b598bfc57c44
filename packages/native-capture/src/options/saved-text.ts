/** Such text starts with ASCII, so a zero byte gives UTF-16 away even without a mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0 || (first === 0xfe && second === 0xff)) return 'utf-16be';
  return second === 0 || (first === 0xff && second === 0xfe) ? 'utf-16le' : 'utf-8';
}

export const LINE_END = /\r\n|\r|\n/;

/** Decodes a file as an editor saved it: in UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeSavedText(saved: Uint8Array): string {
  const encoding = encodingOf(saved);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(saved);
  } catch {
    // Which code page it is in cannot be told, and a wrong guess would give a wrong file name.
    const lines = new TextDecoder(encoding).decode(saved).split(LINE_END);
    throw new SyntaxError(`line ${lines.findIndex((line) => line.includes('\ufffd')) + 1} is not UTF-8 or UTF-16`);
  }
}
