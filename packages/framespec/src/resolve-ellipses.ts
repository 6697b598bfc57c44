import { dashHint, type Element } from './read-elements.js';
import type { Scanner } from './scanner.js';
import { covers, cutOff, type Series } from './series.js';

/** The element at `at` is what a later ellipsis repeats, or sets its period. */
function shapesRepetition(elements: readonly Element[], at: number): boolean {
  return Boolean(elements[at].ellipsis || (elements[at + 1]?.ellipsis && elements[at + 1].kind === 'frame'));
}

/** The endless series that the ellipsis after `element` stands for. */
function repetition(element: Element, before: Element | undefined, scanner: Scanner): Series {
  const last = Number.POSITIVE_INFINITY;
  if (element.kind === 'range') return { ...element.series, last };
  if (element.kind === 'other' || !before || before.kind === 'other' || before.ellipsis) {
    scanner.fail('an ellipsis needs a range or two frames before it, as in 10-14,... or 0,2...', element.ellipsis);
  }
  const { first } = before.series;
  if (element.series.first <= first) {
    scanner.fail(`a repetition must move forward: give a frame after ${first}`, element.column);
  }
  return { ...before.series, last, period: element.series.first - first };
}

/** Turns each ellipsis, with the elements that shape and end it, into one series. */
export function resolveEllipses(elements: readonly Element[], scanner: Scanner): Series[] {
  const all: Series[] = [];
  for (let at = 0; at < elements.length; at++) {
    const element = elements[at];
    if (!element.ellipsis) {
      all.push(element.series);
      continue;
    }
    const end = elements.at(at + 1);
    if (at === 0 && element.kind === 'frame' && end?.kind === 'frame') {
      scanner.fail(dashHint(element.series.first, end.series.first), element.ellipsis);
    }
    let series = repetition(element, elements[at - 1], scanner);
    if (element.kind === 'frame') all.pop();
    if (end) {
      const written = Math.max(element.series.last, series.first + (series.width - 1));
      const { first } = end.series;
      if (first < written) scanner.fail(`the repetition cannot end before frame ${written}`, end.column);
      // A lone frame inside a repeat is that segment's last frame. Anything else starts a segment of its own.
      const joins = end.kind === 'frame' && !shapesRepetition(elements, at + 1) && covers(series, first);
      series = cutOff(series, joins ? first : Math.max(first - 1, written));
      if (joins) at++;
    }
    all.push(series);
  }
  return all;
}
