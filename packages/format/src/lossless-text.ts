// C strings need not be UTF-8. A byte that belongs to no valid sequence becomes the lone surrogate U+DC00 + byte,
// which no valid sequence decodes to, so every string encodes back to the bytes it came from.

const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

function decodeIfValid(bytes: Uint8Array): string | undefined {
  try {
    return strict.decode(bytes);
  } catch {
    return undefined;
  }
}

export function decodeText(bytes: Uint8Array): string {
  const whole = decodeIfValid(bytes);
  if (whole !== undefined) return whole;
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at];
    const size = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const character = decodeIfValid(bytes.subarray(at, at + size));
    text += character ?? String.fromCharCode(0xdc00 + lead);
    at += character === undefined ? 1 : size;
  }
  return text;
}

export function encodeText(text: string): Uint8Array {
  if (!ESCAPED_BYTE.test(text)) return encoder.encode(text);
  const pieces = text.split(ESCAPED_BYTE);
  return Uint8Array.from(
    pieces.flatMap((piece, i) => (i % 2 ? [piece.charCodeAt(0) - 0xdc00] : [...encoder.encode(piece)])),
  );
}

/** Text as a JSON string in which nothing can steer a terminal. */
export function quoteText(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
