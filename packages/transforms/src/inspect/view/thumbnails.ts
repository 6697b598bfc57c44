import { encodePng, frameGrabs, type Picture, type Trace } from '@pvrcbn/format';
import { replay } from '@pvrcbn/native-capture/node';

const LONGEST_SIDE = 160;
/** One replay makes the thumbnails of this many frames. */
const BLOCK = 500;
const CACHED_BLOCKS = 4;

/** Averages four texels for each pixel, which is enough at this size. */
function shrunk({ width: fullWidth, height: fullHeight, pixels: full }: Picture): Picture {
  const step = Math.max(1, fullWidth / LONGEST_SIDE, fullHeight / LONGEST_SIDE);
  const [width, height] = [fullWidth, fullHeight].map((side) => Math.max(1, Math.floor(side / step)));
  const near = (at: number, side: number): number[] =>
    [0.25, 0.75].map((part) => Math.min(side - 1, Math.floor((at + part) * step)));
  const columns = Array.from({ length: width }, (_, x) => near(x, fullWidth).map((column) => column * 3));
  const pixels = new Uint8Array(width * height * 3);
  for (let y = 0, to = 0; y < height; y++) {
    const [above, below] = near(y, fullHeight).map((row) => row * fullWidth * 3);
    for (const [left, right] of columns) {
      for (let at = 0; at < 3; at++) {
        pixels[to++] =
          (full[above + left + at] + full[above + right + at] + full[below + left + at] + full[below + right + at]) >>
          2;
      }
    }
  }
  return { width, height, pixels };
}

/** Small PNG pictures of frames: from their grabs, or else from a replay. */
export class Thumbnails {
  readonly #blocks = new Map<number, { pictures: Map<number, Uint8Array>; done: boolean; stop: AbortController }>();

  constructor(
    private readonly trace: Trace,
    private readonly replays: boolean,
    private readonly signal: AbortSignal,
  ) {}

  /** `pending` means that a replay has yet to reach the frame. Waiting for it would tie up the page's connections. */
  async of(frame: number): Promise<Uint8Array | 'pending' | undefined> {
    for await (const grab of frameGrabs(this.trace, { first: frame, last: frame })) {
      return encodePng(shrunk(await grab.read()));
    }
    if (!this.replays) return undefined;
    const first = frame - (frame % BLOCK);
    const block = this.#blocks.get(first) ?? this.#start(first);
    return block.pictures.get(frame) ?? (block.done ? undefined : 'pending');
  }

  #start(first: number) {
    // The strip spans two blocks at most, so replays for any others are no longer wanted.
    for (const [start, { done, stop }] of this.#blocks) {
      if (done ? this.#blocks.size < CACHED_BLOCKS : Math.abs(start - first) <= BLOCK) continue;
      stop.abort();
      this.#blocks.delete(start);
    }
    const block = { pictures: new Map<number, Uint8Array>(), done: false, stop: new AbortController() };
    this.#blocks.set(first, block);
    const lastFrame = first + BLOCK - 1;
    const end = (): void => {
      block.done = true;
    };
    // Why a replay fails is told where a picture is asked for.
    replay(this.trace, {
      offscreen: true,
      quiet: true,
      screenshots: `${first}-${lastFrame}`,
      lastFrame,
      signal: AbortSignal.any([this.signal, block.stop.signal]),
      onScreenshot: async (shot) =>
        block.pictures.has(shot.frame) || block.pictures.set(shot.frame, await encodePng(shrunk(shot))),
    }).then(end, end);
    return block;
  }
}
