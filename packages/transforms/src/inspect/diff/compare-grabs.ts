import { type FrameGrab, frameGrabs, type Picture, type Trace } from '@pvrcbn/format';
import type { FrameSpec } from '@pvrcbn/framespec';

export interface GrabDifference {
  readonly frame: number;
  readonly surface: number;
  /** Of the two grabs, such as `500x500`. Pixels are compared only when these are equal. */
  readonly sizes: readonly [string, string];
  readonly differingPixels?: number;
  /** In any one channel, from 1 to 255. */
  readonly largestDifference?: number;
}

export interface GrabOptions {
  readonly frames?: FrameSpec;
  readonly signal?: AbortSignal;
  /** Given a picture for each differing grab: what is the same in dim grey, and differences from red to yellow. */
  readonly onImage?: (fileName: string, image: Picture) => void | Promise<void>;
}

function subtract(a: Picture, b: Picture): { differingPixels: number; largestDifference: number; image: Picture } {
  const pixels = new Uint8Array(a.pixels.length);
  let [differingPixels, largestDifference] = [0, 0];
  for (let at = 0; at < pixels.length; at += 3) {
    let [step, light] = [0, 0];
    for (let channel = at; channel < at + 3; channel++) {
      step = Math.max(step, Math.abs(a.pixels[channel] - b.pixels[channel]));
      light += a.pixels[channel];
    }
    pixels[at] = step ? 255 : light / 12;
    pixels[at + 1] = step || light / 12;
    pixels[at + 2] = step ? 0 : light / 12;
    if (step) differingPixels++;
    largestDifference = Math.max(largestDifference, step);
  }
  return { differingPixels, largestDifference, image: { ...a, pixels } };
}

const order = (a: FrameGrab, b: FrameGrab): number => a.frame - b.frame || a.surface - b.surface;

/** Compares the frame grabs that both traces have. */
export async function compareGrabs(
  first: Trace,
  second: Trace,
  { frames, signal, onImage }: GrabOptions,
): Promise<{ compared: number; differing: GrabDifference[] }> {
  const result = { compared: 0, differing: [] as GrabDifference[] };
  const others = frameGrabs(second);
  let other = await others.next();
  for await (const a of frameGrabs(first)) {
    signal?.throwIfAborted();
    while (!other.done && order(other.value, a) < 0) other = await others.next();
    if (other.done) break;
    const b = other.value;
    if (order(a, b) || frames?.has(a.frame) === false) continue;
    result.compared++;
    const found = {
      frame: a.frame,
      surface: a.surface,
      sizes: [`${a.width}x${a.height}`, `${b.width}x${b.height}`] as const,
    };
    if (found.sizes[0] !== found.sizes[1]) {
      result.differing.push(found);
      continue;
    }
    const { image, ...counts } = subtract(await a.read(), await b.read());
    if (!counts.differingPixels) continue;
    result.differing.push({ ...found, ...counts });
    await onImage?.(a.fileName, image);
  }
  return result;
}
