import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';

/** Three bytes a pixel, from the top row down. */
export interface Picture {
  width: number;
  height: number;
  rgb: Buffer;
}

/** Reads a PNG, without its alpha, or a binary PPM. */
export function readPicture(path: string): Picture {
  const bytes = readFileSync(path);
  const header = /^P6\s(\d+) (\d+)\s255\s/.exec(bytes.toString('latin1', 0, 32));
  if (header) return { width: Number(header[1]), height: Number(header[2]), rgb: bytes.subarray(header[0].length) };
  const { width, height, data } = PNG.sync.read(bytes);
  const rgb = Buffer.alloc(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from++) if (from % 4 !== 3) rgb[to++] = data[from];
  return { width, height, rgb };
}

export function pixelAt({ width, rgb }: Picture, x: number, y: number): number[] {
  const offset = 3 * (y * width + x);
  return [...rgb.subarray(offset, offset + 3)];
}

/** The numbers of the `frame-N` pictures in a folder, in order. */
export function framesIn(folder: string): number[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .flatMap((name) => /^frame-(\d+)\.p(?:ng|pm)$/.exec(name)?.slice(1).map(Number) ?? [])
    .sort((a, b) => a - b);
}

export function readFrame(folder: string, frame: number): Picture {
  const stem = join(folder, `frame-${frame}`);
  return readPicture(existsSync(`${stem}.ppm`) ? `${stem}.ppm` : `${stem}.png`);
}

/** Says how two pictures differ, if any channel does by more than `tolerance`. */
export function pictureDifference(expected: Picture, actual: Picture, tolerance = 0): string | undefined {
  const [wanted, found] = [expected, actual].map(({ width, height }) => `${width}x${height}`);
  if (wanted !== found) return `the size is ${found}, not ${wanted}`;
  if (expected.rgb.equals(actual.rgb)) return undefined;
  const first = expected.rgb.findIndex((value, at) => !(Math.abs(value - actual.rgb[at]) <= tolerance));
  if (first < 0) return undefined;
  const pixel = Math.floor(first / 3);
  const [x, y] = [pixel % expected.width, Math.floor(pixel / expected.width)];
  return `(${x}, ${y}) is ${pixelAt(actual, x, y)}, not ${pixelAt(expected, x, y)}`;
}

/** The frames from `first` to `last`, both included. */
export function frameRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/**
 * Throws unless the folder `actual` holds just `frames`, each equal to its namesake in `expected`.
 * `frames` defaults to all that `expected` holds, and may not be empty.
 */
export function expectSameFrames(expected: string, actual: string, frames = framesIn(expected), tolerance = 0): void {
  if (frames.length === 0) throw new Error(`there is no frame to compare in ${expected}`);
  const found = framesIn(actual);
  if (found.join() !== frames.join()) throw new Error(`${actual} holds frames [${found}], not [${frames}]`);
  for (const frame of frames) {
    const difference = pictureDifference(readFrame(expected, frame), readFrame(actual, frame), tolerance);
    if (difference) throw new Error(`frame ${frame}: ${difference}`);
  }
}
