import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Picture } from '@pvrcbn/format';

async function decode(bytes: Buffer): Promise<Picture> {
  const header = /^P6\s+(\d+)\s+(\d+)\s+255\s/.exec(bytes.toString('latin1', 0, 64));
  if (header) return { width: Number(header[1]), height: Number(header[2]), pixels: bytes.subarray(header[0].length) };
  const { PNG } = (await import('pngjs')).default;
  const { width, height, data } = PNG.sync.read(bytes);
  return { width, height, pixels: data.filter((_, at) => at % 4 !== 3) };
}

/** The first picture of each frame, kept as a hash so that a trace of any length can be compared. */
export class FrameDigests {
  readonly #digests = new Map<number, string>();

  /** Reads each `frame-N.png` or `frame-N.ppm`. */
  static async ofFolder(folder: string): Promise<FrameDigests> {
    const digests = new FrameDigests();
    for (const name of await readdir(folder)) {
      const frame = /^frame-(\d+)\.p(?:ng|pm)$/.exec(name)?.[1];
      if (frame) digests.add(Number(frame), await decode(await readFile(join(folder, name))));
    }
    return digests;
  }

  get size(): number {
    return this.#digests.size;
  }

  add(frame: number, { width, height, pixels }: Picture): void {
    if (!this.#digests.has(frame))
      this.#digests.set(frame, createHash('sha1').update(`${width}x${height} `).update(pixels).digest('hex'));
  }

  /** Only those of some frames. */
  of(frames: readonly number[]): FrameDigests {
    const part = new FrameDigests();
    for (const frame of frames) {
      const digest = this.#digests.get(frame);
      if (digest) part.#digests.set(frame, digest);
    }
    return part;
  }

  /** Throws unless both hold the same frames with the same pixels, and returns how many. `source` names `expected`. */
  mustEqual(expected: FrameDigests, source: string): number {
    const frames = [...new Set([...expected.#digests.keys(), ...this.#digests.keys()])].sort((a, b) => a - b);
    const wrong = frames.filter((frame) => this.#digests.get(frame) !== expected.#digests.get(frame));
    if (wrong.length === 0) return frames.length;
    const [first] = wrong;
    const how = !this.#digests.has(first)
      ? 'is shown only by'
      : expected.#digests.has(first)
        ? 'differs from'
        : 'is not shown by';
    throw new Error(`frame ${first} ${how} ${source} (${wrong.length} of ${frames.length} frames are wrong)`);
  }
}
