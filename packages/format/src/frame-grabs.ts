import type { Call } from './call.js';
import type { Data } from './data.js';
import type { Picture } from './png.js';
import type { CallSelection, Trace } from './read-trace.js';
import { TraceError } from './trace-error.js';

const FRAME_GRAB = 'carbonFrameGrab';

/** What the program showed in one frame. */
export interface FrameGrab {
  readonly frame: number;
  /** Counts the grabs of one frame from 0. There are several when one call presents several surfaces. */
  readonly surface: number;
  /** `frame-N.png`, or `frame-N-1.png` and on for the later surfaces. */
  readonly fileName: string;
  readonly width: number;
  readonly height: number;
  /** Each pixel stands for a square of this side. */
  readonly downscale: number;
  /** Fetches the RGB pixels. */
  read(): Promise<Picture>;
}

function grabOf({ frame, args }: Call, surface: number): FrameGrab {
  const { width, height, downscale, pixels } = args as Record<string, number> & { pixels: Data | null };
  if (!pixels?.size || pixels.size !== width * height * 3) {
    throw new TraceError(`the grab of frame ${frame} does not hold the pixels that its size calls for`);
  }
  const fileName = `frame-${frame}${surface ? `-${surface}` : ''}.png`;
  const read = async (): Promise<Picture> => ({ width, height, pixels: await pixels.read() });
  return { frame, surface, fileName, width, height, downscale, read };
}

/** The frame grabs of a trace, in order. Their pixels are not read until they are asked for. */
export async function* frameGrabs(trace: Trace, frames?: Omit<CallSelection, 'names'>): AsyncGenerator<FrameGrab> {
  let before: FrameGrab | undefined;
  for await (const call of trace.calls({ ...frames, names: [FRAME_GRAB] })) {
    before = grabOf(call, before?.frame === call.frame ? before.surface + 1 : 0);
    yield before;
  }
}
