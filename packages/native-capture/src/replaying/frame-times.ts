export interface FrameTime {
  readonly frame: number;
  /** From the end of the frame before, or of the set-up, until the call that ends this one returns. */
  readonly milliseconds: number;
}

/** In milliseconds, but for the count and the rate. */
export interface FrameTimeSummary {
  readonly frames: number;
  readonly framesPerSecond: number;
  readonly total: number;
  readonly mean: number;
  readonly least: number;
  readonly median: number;
  readonly percentile95: number;
  readonly most: number;
}

/** Null if there is no frame. */
export function summariseFrameTimes(times: readonly FrameTime[]): FrameTimeSummary | null {
  if (!times.length) return null;
  const sorted = Float64Array.from(times, ({ milliseconds }) => milliseconds).sort();
  const frames = sorted.length;
  const total = sorted.reduce((sum, time) => sum + time, 0);
  const ranked = (share: number): number => sorted[Math.ceil(share * frames) - 1];
  return {
    frames,
    framesPerSecond: (1000 * frames) / total,
    total,
    mean: total / frames,
    least: sorted[0],
    median: ranked(0.5),
    percentile95: ranked(0.95),
    most: ranked(1),
  };
}
