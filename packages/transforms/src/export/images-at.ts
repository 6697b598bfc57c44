import { type CallStream, encodePng, streamOfBatches } from '@pvrcbn/format';
import { toRgb } from '@pvrcbn/native-capture/internal/replay';
import { type AddressLike, parseAddress } from '../core/address.js';
import { planCut } from '../transforms/ending/plan-cut.js';
import { lastDraw, whereItRuns } from './find-draw.js';
import { type ReplayingOptions, replayOrThrow } from './replay-or-throw.js';

export interface ImageAt {
  /** `target`, an attachment such as `colour0` or `depth`, a texture such as `texture-unit0`, or an OpenCL `image`. */
  readonly role: string;
  /** The id of the image, or of the surface. It is 0 for a presented frame. */
  readonly object: number;
  readonly width: number;
  readonly height: number;
  /** 8-bit RGB, top row first. */
  readonly pixels: Uint8Array;
}

export interface ImagesAtOptions extends ReplayingOptions {
  /** A call's number or a subcommand. The default is the last draw of `frame`. */
  readonly at?: AddressLike;
  /** The default is the last frame that draws. */
  readonly frame?: number;
}

async function shoot(calls: CallStream, options: ImagesAtOptions, everything: boolean): Promise<ImageAt[]> {
  const { at, frame, signal, onWarning } = options;
  const address = await (at === undefined
    ? lastDraw(calls, frame, signal)
    : whereItRuns(calls, parseAddress(at), signal));
  const warnings: string[] = [];
  const plan = await planCut(calls, address, { everything, signal, warnings });
  for (const warning of warnings) onWarning?.(warning);
  const { last } = plan;
  const presents = address.length === 1 && /^(vkQueuePresent|eglSwapBuffers)/.test(last.name);
  const shots = presents ? [] : plan.shots;
  if (!presents && !shots.length) return [];
  // Each shot is a frame of its own, whose number says which one a picture answers.
  const first = last.frame + 1;
  const stream = streamOfBatches(async function* () {
    yield* plan.calls.batches();
    yield shots.map(({ call }, index) => call.at({ frame: first + index, setup: false, endsFrame: true }));
  });
  const images: ImageAt[] = [];
  await replayOrThrow(stream, options, {
    screenshots: presents ? `${last.frame}` : undefined,
    onScreenshot({ width, height, pixels, call }) {
      const { role, object } = presents ? { role: 'target', object: 0 } : (shots[call.frame - first] ?? {});
      if (role && (!presents || call.number === last.number)) images.push({ role, object, width, height, pixels });
    },
    onFetch({ bytes, call }) {
      const { role, object, layout } = shots[call.frame - first] ?? {};
      const pixels = layout && toRgb({ ...layout, bytes, bottomUp: false });
      if (pixels) images.push({ role, object, width: layout.width, height: layout.height, pixels });
      else if (layout) onWarning?.(`image ${object} has a format that cannot be made into a picture`);
    },
  });
  return images;
}

/**
 * Replays up to a draw, and gives its target, every attachment and the textures that are bound for it. In OpenCL it
 * gives every live image.
 *
 * @example
 * for (const image of await imagesAt(trace.calls(), { at: '120.0.4' })) console.log(image.role, image.width);
 */
export function imagesAt(calls: CallStream, options: ImagesAtOptions = {}): Promise<ImageAt[]> {
  return shoot(calls, options, true);
}

/** The target after a call or subcommand, as a PNG file. Undefined if nothing has been drawn to by then. */
export async function pictureAt(
  calls: CallStream,
  at: AddressLike,
  options: ReplayingOptions = {},
): Promise<Uint8Array | undefined> {
  const [target] = await shoot(calls, { ...options, at }, false);
  return target && encodePng(target);
}
