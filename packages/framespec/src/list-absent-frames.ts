import type { FrameSpec } from './frame-spec.js';
import { readElements } from './read-elements.js';
import { resolveEllipses } from './resolve-ellipses.js';
import { Scanner } from './scanner.js';
import { cutOff, type Segment, type Series } from './series.js';

const MOST_LISTED = 12;

/** The first frame of a series that is not before `frame`. */
function firstFrom({ first, width, period }: Series, frame: number): number {
  if (frame <= first) return first;
  const into = (frame - first) % period;
  return into < width ? frame : frame + (period - into);
}

function absentOf(series: Series, present: Segment, wholeOnly: boolean): Segment[] {
  const reached = firstFrom(series, present.first);
  if (reached > Math.min(series.last, present.last)) return [series];
  // What has no end asks for as much as there is.
  if (series.last === Number.POSITIVE_INFINITY) return [];
  const { first, period } = series;
  const nextSegment = first + period * (Math.floor((present.last - first) / period) + 1);
  const after = { first: wholeOnly ? nextSegment : firstFrom(series, present.last + 1), last: series.last };
  const before = first < present.first && !wholeOnly ? [cutOff(series, present.first - 1)] : [];
  return after.first > after.last ? before : [...before, after];
}

const textOf = ({ first, last }: Segment): string =>
  first === last ? `${first}` : `${first}-${Number.isFinite(last) ? last : ''}`;

/**
 * Names the frames that a spec asks for outside `present`, as in `frames 70, 80-90`, if there are any.
 *
 * @param wholeOnly Passes over a segment that has begun.
 */
export function listAbsentFrames(spec: FrameSpec | string, present: Segment, wholeOnly = false): string | undefined {
  const scanner = new Scanner(String(spec));
  const absent = resolveEllipses(readElements(scanner), scanner).flatMap((each) => absentOf(each, present, wholeOnly));
  const texts = [...new Set(absent.sort((a, b) => a.first - b.first).map(textOf))];
  if (!texts.length) return undefined;
  const more = texts.length > MOST_LISTED ? ` and ${texts.length - MOST_LISTED} more` : '';
  return `${/^\d+$/.test(texts.join()) ? 'frame' : 'frames'} ${texts.slice(0, MOST_LISTED).join(', ')}${more}`;
}

/** Says which chosen frames a trace lacks, if any. The calls of a trace with no frames count as frame 0. */
export function absentFramesWarning(
  spec: FrameSpec | string,
  { first, last }: { readonly first: number | null; readonly last: number | null },
  trace = 'the trace',
): string | undefined {
  const present = { first: first ?? 0, last: last ?? 0 };
  const absent = listAbsentFrames(spec, present);
  return absent && `${trace} lacks ${absent}: it has ${first === null ? 'no whole frame' : textOf(present)}`;
}
