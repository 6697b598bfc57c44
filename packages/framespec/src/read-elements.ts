import type { Scanner } from './scanner.js';
import { cutOff, oneSegment, type Series } from './series.js';

/** One entry of the comma-separated list. */
export interface Element {
  /** Only a `frame` or a `range` can be repeated. The `other` ones are endless, or repeat already. */
  readonly kind: 'frame' | 'range' | 'other';
  readonly series: Series;
  /** The plain ASCII spelling. */
  readonly text: string;
  readonly column: number;
  /** The column of the ellipsis that follows, if one does. */
  readonly ellipsis: number | undefined;
}

type Frames = Pick<Element, 'kind' | 'series' | 'text'>;

const ENDLESS = Number.POSITIVE_INFINITY;

/** The rest of vktrace's start-count-interval, whose count is the frames spanned and not the frames chosen. */
function readInterval(scanner: Scanner, first: number, count: number, countColumn: number): Frames {
  const { column } = scanner;
  const period = scanner.number('an interval, as in 100-50-10');
  if (period === 0) scanner.fail('the interval must be at least 1', column);
  if (!Number.isSafeInteger(first + (count - 1))) {
    scanner.fail(`the largest frame number is ${Number.MAX_SAFE_INTEGER}`, countColumn);
  }
  const endless = { first, last: ENDLESS, width: 1, period };
  const series = count ? cutOff(endless, first + (count - 1)) : endless;
  return { kind: 'other', series, text: `${first}-${count}-${period}` };
}

function readFrames(scanner: Scanner): Frames {
  if (scanner.take('all')) return { kind: 'other', series: oneSegment(0, ENDLESS), text: 'all' };
  const prefixed = scanner.take('frames');
  if (prefixed && !scanner.take('-')) scanner.fail('expected a dash, as in frames-10-14');
  const first = scanner.number('a frame number, a range such as 10-14, or all');
  if (!scanner.take('-')) {
    if (prefixed) scanner.fail('expected a dash, as in frames-10-14');
    return { kind: 'frame', series: oneSegment(first, first), text: `${first}` };
  }
  if (!prefixed && !scanner.atNumber) return { kind: 'other', series: oneSegment(first, ENDLESS), text: `${first}-` };
  const { column } = scanner;
  const last = scanner.number('the last frame, as in frames-10-14');
  if (!prefixed && scanner.take('-')) return readInterval(scanner, first, last, column);
  if (last < first) scanner.fail(`the range ends before it starts: write ${last}-${first}`, column);
  return { kind: 'range', series: oneSegment(first, last), text: `${first}-${last}` };
}

/** For `10..20` and `10...20`, which are ranges in other languages. */
export const dashHint = (one: number, other: number): string =>
  `a range has a dash, not two or three dots: write ${Math.min(one, other)}-${Math.max(one, other)}`;

/** Says what to write in place of text that follows an element. */
function hintAfter({ kind, series }: Frames, scanner: Scanner, isFirst: boolean): string {
  if (!scanner.take('..')) return 'expected a comma or a dash, as in 10,20-25';
  if (kind === 'frame' && scanner.atNumber) return dashHint(series.first, scanner.number(''));
  return kind === 'frame' && isFirst
    ? `a range with no end has a dash: write ${series.first}-`
    : 'an ellipsis has three dots, as in 10-14,... or 0,2...';
}

export function readElements(scanner: Scanner): Element[] {
  const elements: Element[] = [];
  for (;;) {
    const { column } = scanner;
    const frames = readFrames(scanner);
    let comma = scanner.take(',');
    const next = scanner.column;
    const repeats = scanner.take('...') || scanner.take('\u2026');
    if (repeats) comma = scanner.take(',');
    elements.push({ ...frames, column, ellipsis: repeats ? next : undefined });
    if (comma) continue;
    if (scanner.done) return elements;
    if (!repeats) scanner.fail(hintAfter(frames, scanner, elements.length === 1), next);
  }
}

export function printElements(elements: readonly Element[]): string {
  return elements.map(({ kind, text, ellipsis }) => text + (!ellipsis ? '' : kind === 'range' ? ',...' : '...')).join();
}
