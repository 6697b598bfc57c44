import type { EnumSignature } from './signature.js';

/** The shortest decimal, of six digits or more, that reads back as the same 32-bit float. */
export function shortFloat(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  const exponent = Math.floor(Math.log10(Math.abs(value)));
  // Arithmetic is far quicker than toPrecision, and is exact while the powers of ten are.
  const exact = exponent <= 5 && exponent >= -12;
  for (let digits = 6, scale = 10 ** (5 - exponent); ; digits++, scale *= 10) {
    const short = exact ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
}

/** Spells an enum or a set of flags. A value without a name gives undefined, and unnamed bits are shown in hex. */
export function speller({ kind, values }: EnumSignature): (value: number | bigint) => string | undefined {
  const known = new Map<bigint, string>();
  for (const name in values) {
    const bits = BigInt(values[name]);
    if (!known.has(bits)) known.set(bits, name);
  }
  if (kind === 'enum') return (value) => known.get(BigInt(value));
  const single = [...known].filter(([bits]) => bits > 0n && (bits & (bits - 1n)) === 0n);
  return (value) => {
    let rest = BigInt(value);
    if (known.has(rest) || rest <= 0n) return known.get(rest);
    const names: string[] = [];
    for (const [bits, name] of single) {
      if (rest & bits) names.push(name);
      rest &= ~bits;
    }
    return [...names, ...(rest ? [`0x${rest.toString(16)}`] : [])].join('|');
  };
}
