/** Consecutive frames that go to one file. Both ends are included, and `last` is Infinity for `100-` and `all`. */
export interface Segment {
  readonly first: number;
  readonly last: number;
}

/** Segments of `width` frames that start every `period` frames from `first`, cut off after `last`. */
export interface Series extends Segment {
  readonly width: number;
  readonly period: number;
}

export function oneSegment(first: number, last: number): Series {
  const width = last - first + 1;
  return { first, last, width, period: width };
}

export function covers({ first, last, width, period }: Series, frame: number): boolean {
  return frame >= first && frame <= last && (frame - first) % period < width;
}

/** Ends a series at the last of its frames that is not after `limit`. */
export function cutOff(series: Series, limit: number): Series {
  const overshoot = ((limit - series.first) % series.period) + 1 - series.width;
  return { ...series, last: limit - Math.max(0, overshoot) };
}

const compare = (a: Segment, b: Segment): number => a.first - b.first || (a.last === b.last ? 0 : a.last - b.last);

/** Yields the segments of all series in order, and equal ones once, since they would name the same file. */
export function* segmentsOf(all: readonly Series[]): Generator<Segment> {
  const from = (series: Series, first: number) => ({
    series,
    first,
    last: Math.min(first + (series.width - 1), series.last),
  });
  // Latest first, so that a long plain list costs one pop a segment.
  const pending = all.map((series) => from(series, series.first)).sort((a, b) => compare(b, a));
  let previous: Segment | undefined;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { series, first, last } = next;
    if (!previous || compare(previous, next) !== 0) yield { first, last };
    previous = next;
    if (first + series.period > Math.min(series.last, Number.MAX_SAFE_INTEGER)) continue;
    const following = from(series, first + series.period);
    pending.splice(pending.findLastIndex((other) => compare(other, following) >= 0) + 1, 0, following);
  }
}
