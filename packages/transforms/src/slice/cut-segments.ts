import { type Call, type CallStream, type Trace, UsageError } from '@pvrcbn/format';
import { CallRun } from '@pvrcbn/format/internal/calls';
import type { Segment } from '@pvrcbn/framespec';
import { sliceCalls } from '../core/slice-calls.js';
import type { Cut } from './cut.js';
import { type CutOptions, StateTracker } from './state-tracker.js';

export interface SegmentCut {
  /** The frames of the segment that the trace has. */
  readonly frames: Segment;
  readonly cut: Cut;
  readonly range: CallStream;
}

interface OpenCut {
  readonly segment: Segment;
  readonly cut: Cut;
  readonly first: number;
  readonly start: number;
  lastEnded: number | undefined;
}

export interface CuttingOptions extends CutOptions {
  /** Holds just `calls`, and lets a range be read again without what comes before it. */
  readonly trace?: Trace;
  readonly signal?: AbortSignal;
  onCalls?(count: number): void;
}

const countOf = (item: Call | CallRun): number => (item instanceof CallRun ? item.count : 1);

/** Follows the calls once, and yields each segment's cut as soon as its last frame has passed. */
export async function* cutSegments(
  calls: CallStream,
  segments: Iterable<Segment>,
  options: CuttingOptions = {},
): AsyncIterable<SegmentCut> {
  const tracker = new StateTracker();
  const waiting = segments[Symbol.iterator]();
  let next = waiting.next();
  let open: OpenCut[] = [];
  let [position, frame, found] = [0, -1, false];
  let whole: { first: number; last: number } | undefined;

  function* close(ends: (each: OpenCut) => boolean): Iterable<SegmentCut> {
    for (const { cut, first, start, lastEnded, segment } of open.filter(ends)) {
      tracker.close(cut);
      // The calls after the last frame are no frame, unless there is no other.
      if (lastEnded === undefined && whole) continue;
      const seek = options.trace?.calls({ first, last: segment.last });
      found = true;
      yield {
        frames: { first, last: lastEnded ?? first },
        cut,
        range: seek ? sliceCalls(seek, 0, position - start) : sliceCalls(calls, start, position),
      };
    }
    open = open.filter((each) => !ends(each));
  }

  async function* enterFrame(call: Call): AsyncIterable<SegmentCut> {
    // A loop's second pass goes back. Only its first is cut.
    const again = call.setup || call.frame < frame;
    yield* close(({ segment }) => again || call.frame > segment.last);
    frame = call.frame;
    for (
      ;
      !next.done && (again || next.value.first <= frame);
      next = again ? { done: true, value: undefined } : waiting.next()
    ) {
      if (again || next.value.last < frame) continue;
      tracker.current = call;
      open.push({
        segment: next.value,
        cut: await tracker.cut(options),
        first: frame,
        start: position,
        lastEnded: undefined,
      });
    }
  }

  for await (const batch of tracker.batchesOf(calls)) {
    options.signal?.throwIfAborted();
    for (let from = 0, to = 0; from < batch.length; from = to) {
      // A run has the place of the call before it, so it starts no stretch.
      const call = batch[from] as Call;
      if (call.setup ? frame >= 0 : call.frame !== frame) yield* enterFrame(call);
      if (next.done && !open.length && found) return;
      for (
        to = from + 1;
        to < batch.length && batch[to].setup === call.setup && (call.setup || batch[to].frame === call.frame);
      )
        to++;
      await tracker.add(to - from === batch.length ? batch : batch.slice(from, to));
      for (let at = from; at < to; at++) position += countOf(batch[at]);
      if (call.setup || !batch[to - 1].endsFrame) continue;
      whole = { first: whole?.first ?? frame, last: frame };
      for (const each of open) each.lastEnded = frame;
    }
    options.onCalls?.(position);
  }
  yield* close(() => true);
  if (!found) throw noSuchFrames(whole);
}

export const noSuchFrames = (whole: { first: number; last: number } | undefined): UsageError =>
  new UsageError(
    `the trace has none of those frames: ${whole ? `it has ${whole.first}-${whole.last}` : 'all its calls are in frame 0'}`,
  );
