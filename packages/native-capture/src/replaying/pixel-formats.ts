/** The ways in which a screenshot's bytes can stand for its colours. */
export const SCREENSHOT_FORMATS = ['UNORM', 'SNORM', 'USCALED', 'SSCALED', 'UINT', 'SINT', 'SRGB'] as const;
export type ScreenshotFormat = (typeof SCREENSHOT_FORMATS)[number];

/** Rows with no padding. native/player/session.h says how a format is named. */
export interface RawPicture {
  readonly width: number;
  readonly height: number;
  readonly format: string;
  readonly bytes: Uint8Array;
  readonly bottomUp: boolean;
}

interface Channel {
  readonly name: string;
  readonly bits: number;
  /** From the texel's first bit. */
  readonly offset: number;
}

function parseFormat(format: string): { channels: Channel[]; kind: string; size: number } | undefined {
  const match = /^((?:[RGBADSXE]\d+_?)+)_([US](?:NORM|SCALED|INT|FLOAT)|SRGB)(_PACK\d+)?$/.exec(format);
  if (!match) return undefined;
  const listed = [...match[1].matchAll(/([A-Z])(\d+)/g)];
  let offset = 0;
  const channels = (match[3] ? listed.reverse() : listed).map(([, name, width]) => {
    offset += Number(width);
    return { name, bits: Number(width), offset: offset - Number(width) };
  });
  return { channels, kind: match[2], size: offset / 8 };
}

/** A float with five bits of exponent, and a sign above them if it has 16 bits. */
function smallFloat(stored: number, bits: number): number {
  const scale = 2 ** (bits === 16 ? 10 : bits - 5);
  const [exponent, fraction] = [Math.floor(stored / scale) % 32, (stored % scale) / scale];
  const size = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return stored >= 32 * scale ? -size : size;
}

/** Makes a function that reads one channel of the texel at a byte offset, as a shader would but for sRGB. */
function channelReader(view: DataView, { bits, offset }: Channel, kind: string): (at: number) => number {
  const [first, shift] = [offset >> 3, offset & 7];
  if (kind === 'SFLOAT' && bits === 32) return (at) => view.getFloat32(at + first, true);
  if (kind === 'SFLOAT' && bits === 64) return (at) => view.getFloat64(at + first, true);
  const stored = (at: number): number => {
    let value = 0;
    for (let byte = (shift + bits - 1) >> 3; byte >= 0; byte--) value = value * 256 + view.getUint8(at + first + byte);
    return Math.floor(value / 2 ** shift) % 2 ** bits;
  };
  const signed = (at: number): number => (stored(at) < 2 ** (bits - 1) ? stored(at) : stored(at) - 2 ** bits);
  if (kind.endsWith('FLOAT')) return (at) => smallFloat(stored(at), bits);
  if (kind === 'UNORM' || kind === 'SRGB') return (at) => stored(at) / (2 ** bits - 1);
  if (kind === 'SNORM') return (at) => signed(at) / (2 ** (bits - 1) - 1);
  return kind.startsWith('S') ? signed : stored;
}

const clamp = (value: number, low: number, high: number): number => Math.round(Math.min(Math.max(value, low), high));
const fromSrgb = (value: number): number => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
const toSrgb = (value: number): number => (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055);

/** Makes a function from what `channelReader` gives to a byte. */
function byteWriter(from: string, wanted?: ScreenshotFormat): (value: number) => number {
  const to = wanted ?? (from === 'SRGB' ? from : /INT|SCALED/.test(from) ? 'UINT' : 'UNORM');
  const linear = from === 'SRGB' ? fromSrgb : (value: number) => value;
  if (to === 'SRGB') return (value) => clamp(255 * (from === to ? value : toSrgb(value)), 0, 255);
  if (to === 'UNORM') return (value) => clamp(255 * linear(value), 0, 255);
  if (to === 'SNORM') return (value) => clamp(127 * linear(value), -127, 127);
  return to.startsWith('U') ? (value) => clamp(linear(value), 0, 255) : (value) => clamp(linear(value), -128, 127);
}

/**
 * Converts to 8-bit RGB, top row first, or returns undefined if the format is not made of plain channels.
 * Depth, stencil and lone alpha are grey. Values keep their own encoding, unless `wanted` names another.
 */
export function toRgb(picture: RawPicture, wanted?: ScreenshotFormat): Uint8Array | undefined {
  const { width, height, bytes, bottomUp } = picture;
  const format = parseFormat(picture.format);
  if (!format || bytes.length < width * height * format.size) return undefined;
  const { channels, kind, size } = format;
  const named = (names: string): Channel | undefined => channels.find(({ name }) => names.includes(name));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const toByte = byteWriter(kind, wanted);
  const exponent = named('E');
  const rgb = new Uint8Array(3 * width * height);
  for (const [index, name] of [...'RGB'].entries()) {
    const channel = named('R') ? named(name) : named('DSA');
    if (!channel) continue;
    const read = channelReader(view, channel, exponent ? 'UINT' : kind);
    const readExponent = exponent && channelReader(view, exponent, 'UINT');
    const general = (at: number): number => toByte(readExponent ? read(at) * 2 ** (readExponent(at) - 24) : read(at));
    // Nearly every screenshot has whole bytes for channels, and a table converts those many times faster.
    const table = channel.bits === 8 && channel.offset % 8 === 0 ? byteTable(kind, toByte) : undefined;
    const first = channel.offset >> 3;
    for (let y = 0, to = index; y < height; y++) {
      const start = (bottomUp ? height - 1 - y : y) * width * size;
      for (let at = start, end = start + width * size; at < end; at += size, to += 3) {
        rgb[to] = table ? table[bytes[at + first]] : general(at);
      }
    }
  }
  return rgb;
}

function byteTable(kind: string, toByte: (value: number) => number): Uint8Array {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const read = channelReader(new DataView(all.buffer), { name: 'R', bits: 8, offset: 0 }, kind);
  return all.map((byte) => toByte(read(byte)));
}
