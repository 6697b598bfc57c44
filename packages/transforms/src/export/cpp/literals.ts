import { ExactNaN, TraceError } from '@pvrcbn/format';

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

function escaped(character: string): string {
  const code = character.charCodeAt(0);
  // A trace gives a byte that is not UTF-8 as a lone surrogate.
  const bytes = code >= 0xdc80 && code <= 0xdcff ? [code - 0xdc00] : [...new TextEncoder().encode(character)];
  return ESCAPES[character] ?? bytes.map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** On one line, and all printable ASCII, so that it is safe in a comment too. No two `?` meet, as they may be a trigraph. */
export const quoted = (text: string): string =>
  `"${text.replace(/[^ !#-[\]-~]/gu, escaped).replace(/(?<=\?)\?/g, '\\?')}"`;

/** Each line of the text has its own. */
export const stringLiteral = (text: string): string =>
  text
    .split(/(?<=\n)/)
    .map(quoted)
    .join('\n');

export function integerLiteral(value: unknown): string {
  if (typeof value !== 'bigint' && !Number.isInteger(value))
    throw new TraceError('an argument is not the integer that the API takes');
  const number = BigInt(value as number);
  if (number === -(2n ** 63n)) return 'INT64_MIN';
  return number >= 2n ** 31n ? `0x${number.toString(16)}` : String(number);
}

/** The shortest text that gives the same bits. */
export function floatLiteral(given: unknown, width: 32 | 64): string {
  const value = Number(given);
  if (!Number.isFinite(value)) {
    const view = new DataView(new ArrayBuffer(8));
    if (width === 32) view.setFloat32(4, value);
    else view.setFloat64(0, value);
    return `${width === 32 ? 'float' : 'double'}Bits(0x${(given instanceof ExactNaN ? given.bits : view.getBigUint64(0)).toString(16)})`;
  }
  let shortest = value;
  for (
    let digits = 9;
    width === 32 && digits > 0 && Math.fround(Number(value.toPrecision(digits))) === value;
    digits--
  ) {
    shortest = Number(value.toPrecision(digits));
  }
  const text = Object.is(value, -0) ? '-0' : String(shortest);
  return `${text}${/[.e]/.test(text) ? '' : '.0'}${width === 32 ? 'f' : ''}`;
}
