import { printElements, readElements } from './read-elements.js';
import { resolveEllipses } from './resolve-ellipses.js';
import { Scanner } from './scanner.js';
import { covers, type Segment, segmentsOf } from './series.js';

/** A choice of frames, counted from 0, and of how they are split into files. */
export interface FrameSpec {
  /** The highest frame chosen, or Infinity when the spec is endless. */
  readonly last: number;
  /** Takes the same time for any frame. */
  has(frame: number): boolean;
  /**
   * The segments by first frame, then by last, made on demand: there may be no end to them.
   * Segments may overlap (`10-20,15-25` gives both ranges), but none comes twice.
   */
  segments(): IterableIterator<Segment>;
  /** Plain ASCII text that parses to the same segments. */
  toString(): string;
}

/**
 * Parses a list of frames and ranges, or throws a `FrameSpecError`. docs/frame-specs.md gives the grammar.
 *
 * @example
 * const spec = parseFrameSpec('10-14,20...,102');
 * spec.has(93); // true
 * [...spec.segments()].at(-1); // { first: 100, last: 102 }
 */
export function parseFrameSpec(text: string): FrameSpec {
  // native/core/frame-spec.cpp in native-capture is the C++ port of this parser, down to the messages.
  const scanner = new Scanner(text);
  const elements = readElements(scanner);
  const all = resolveEllipses(elements, scanner);
  return {
    last: all.reduce((highest, { last }) => Math.max(highest, last), 0),
    has: (frame) => Number.isInteger(frame) && all.some((series) => covers(series, frame)),
    segments: () => segmentsOf(all),
    toString: () => printElements(elements),
  };
}
