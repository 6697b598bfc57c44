import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodePng } from '@pvrcbn/format';
import { publish } from '@pvrcbn/format/internal/files';
import type { PlayerMessage } from './player-messages.js';
import type { Screenshot } from './replay-options.js';

export type Grab = Extract<PlayerMessage, { type: 'grab' }>;

/** Writes a screenshot, and returns its path. `ordinal` counts the pictures of its frame from 1. */
export async function saveScreenshot(folder: string, screenshot: Screenshot, ordinal: number): Promise<string> {
  const { frame, pass } = screenshot;
  const path = join(folder, `frame-${frame}${ordinal > 1 ? `-${ordinal}` : ''}${pass > 1 ? `-pass-${pass}` : ''}.png`);
  await publish(path, async (draft) => writeFile(draft, await encodePng(screenshot)), { tidy: false });
  return path;
}

/** Says how a picture differs from what the recorder grabbed of it, if it does. */
export function differenceFromGrab(grab: Grab, width: number, height: number, rgb: Uint8Array): string | undefined {
  const step = Math.max(grab.downscale, 1);
  const [across, down] = [width, height].map((size) => Math.max(Math.floor(size / step), 1));
  if (across !== grab.width || down !== grab.height) {
    return `the picture scales to ${across}x${down}, and its grab is ${grab.width}x${grab.height}`;
  }
  let [count, largest, first] = [0, 0, ''];
  for (let y = 0, stored = 0; y < down; y++) {
    for (let x = 0; x < across; x++, stored += 3) {
      const shown = 3 * step * (y * width + x);
      const gap = (channel: number): number => Math.abs(rgb[shown + channel] - (grab.bytes[stored + channel] ?? -1));
      const widest = Math.max(gap(0), gap(1), gap(2));
      if (!widest) continue;
      first ||= `(${x * step}, ${y * step})`;
      largest = Math.max(largest, widest);
      count++;
    }
  }
  if (!count) return undefined;
  return `the picture differs from its grab in ${count} of ${across * down} pixels, by up to ${largest}, first at ${first}`;
}
