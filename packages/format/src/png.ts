import { crc32 } from './crc32.js';

/** 8-bit RGB or RGBA, top row first, with no padding. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const COLOUR_TYPES: Record<number, number | undefined> = { 3: 2, 4: 6 };
const SUBTRACT_LEFT = 1;

function chunk(type: string, content: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(content.length + 12);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, content.length);
  bytes.set(new TextEncoder().encode(type), 4);
  bytes.set(content, 8);
  view.setUint32(content.length + 8, crc32(bytes.subarray(4, -4)));
  return bytes;
}

function filteredRows({ width, height, pixels }: Picture, channels: number): Uint8Array {
  const stride = width * channels;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0, to = 0; y < height; y++) {
    rows[to++] = SUBTRACT_LEFT;
    for (let x = 0, from = y * stride; x < stride; x++, from++) {
      rows[to++] = pixels[from] - (x < channels ? 0 : pixels[from - channels]);
    }
  }
  return rows;
}

const bytesOf = async (source: Blob | ReadableStream): Promise<Uint8Array> =>
  new Uint8Array(await new Response(source).arrayBuffer());

/**
 * Encodes a picture as a PNG file, in Node or in a browser. pngjs needs Node. fast-png does not filter rows, so a
 * shaded picture comes out several times as large, and takes longer.
 */
export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const { width, height, pixels } = picture;
  const channels = pixels.length / (width * height);
  const colourType = COLOUR_TYPES[channels];
  if (!colourType) throw new RangeError(`${pixels.length} bytes are not ${width} x ${height} RGB or RGBA pixels`);
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, colourType, 0, 0, 0);
  new DataView(header.buffer).setUint32(0, width);
  new DataView(header.buffer).setUint32(4, height);
  const rows = new Blob([filteredRows(picture, channels)]).stream().pipeThrough(new CompressionStream('deflate'));
  const chunks = [chunk('IHDR', header), chunk('IDAT', await bytesOf(rows)), chunk('IEND', new Uint8Array())];
  return bytesOf(new Blob([Uint8Array.from(SIGNATURE), ...chunks]));
}
