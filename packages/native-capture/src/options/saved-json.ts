// native/recorder/options/saved-json.cpp is this file's twin.

/** JSON starts with ASCII, so a zero byte gives UTF-16 away even without a mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0 || (first === 0xfe && second === 0xff)) return 'utf-16be';
  return second === 0 || (first === 0xff && second === 0xfe) ? 'utf-16le' : 'utf-8';
}

const STRING = String.raw`("(?:[^"\\]|\\[^])*")`;
const IGNORED = new RegExp(String.raw`${STRING}|//[^\r\n]*|/\*[^]*?\*/|[\ufeff\u00a0\x1a]`, 'g');
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, 'g');

const BARE_BOOLEAN = new RegExp(String.raw`${STRING}|\b(?:true|false|on|off|yes|no)\b`, 'gi');

const quote = (match: string, string?: string): string => string ?? `"${match}"`;
const blank = (match: string, string?: string): string => string ?? match.replace(/[^\n]/g, ' ');

/**
 * Parses JSON as an editor saved it: in UTF-8 or UTF-16, with a byte-order mark, comments, trailing commas
 * or `TRUE` and `on` without quotes. Booleans come back as text.
 */
export function parseSavedJson(saved: Uint8Array): unknown {
  const decoded = new TextDecoder(encodingOf(saved)).decode(saved);
  const text = decoded.replace(IGNORED, blank).replace(TRAILING_COMMA, blank).replace(BARE_BOOLEAN, quote);
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  // Which code page it is in cannot be told, and a wrong guess would give a wrong file name.
  if (text.includes('\ufffd')) throw new SyntaxError(`line ${lineAt(text.indexOf('\ufffd'))} is not UTF-8 or UTF-16`);
  try {
    return text.trim() ? JSON.parse(text) : {};
  } catch (error) {
    const { message } = error as Error;
    throw new SyntaxError(message.replace(/at position (\d+).*/, (_, offset) => `on line ${lineAt(Number(offset))}`));
  }
}
