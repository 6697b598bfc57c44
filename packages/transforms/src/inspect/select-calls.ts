import { type Call, type CallStream, streamOfBatches, type Trace } from '@pvrcbn/format';
import type { FrameSpec, Segment } from '@pvrcbn/framespec';
import { forEachInput, forEachOutput } from '../core/handles.js';

export interface CallFilter {
  readonly frames?: FrameSpec;
  /** Command names, in which `*` stands for any text. Letter case is ignored. */
  readonly names?: readonly string[];
  readonly threads?: readonly number[];
  /** Object ids. A call passes if it is given one or returns one, or if it is a draw or dispatch that uses one. */
  readonly objects?: readonly number[];
}

/** The spec's segments that start at or before `lastFrame`, joined so that no frame comes twice. */
function* joinedSegments(frames: FrameSpec, lastFrame: number): Generator<Segment> {
  let open: Segment | undefined;
  for (const segment of frames.segments()) {
    if (segment.first > lastFrame) break;
    if (open && segment.first <= open.last + 1) open = { first: open.first, last: Math.max(open.last, segment.last) };
    else {
      if (open) yield open;
      open = segment;
    }
  }
  if (open) yield open;
}

/** The names in the trace that match any of `patterns`. */
export function matchingNames({ info }: Trace, patterns: readonly string[]): string[] {
  const sources = patterns.map((name) => name.replace(/\*+|\W/g, (sign) => (sign[0] === '*' ? '.*' : `\\${sign}`)));
  const pattern = new RegExp(`^(${sources.join('|')})$`, 'i');
  return Object.keys(info.callsByName).filter((name) => pattern.test(name));
}

function mentions(call: Call, objects: readonly number[]): boolean {
  let found = false;
  const visit = (id: number): void => {
    found ||= objects.includes(id);
  };
  forEachInput(call, visit);
  forEachOutput(call, visit);
  return found;
}

/** Tests a call against all of `filter` but its frames. */
export async function callTest(
  trace: Trace,
  { frames, names, threads, objects }: CallFilter,
): Promise<(call: Call) => boolean> {
  // The models take long to load, and only this filter needs them.
  const draws = objects && (await (await import('./draws-using.js')).drawsUsing(trace, objects, frames));
  const named = names && new Set(matchingNames(trace, names));
  return (call) =>
    (!named || named.has(call.name)) &&
    (!threads || threads.includes(call.thread)) &&
    (!objects || draws?.has(call.number ?? -1) || mentions(call, objects));
}

/** The ranges of frames to read for a spec. Without one there is a single range, which has the set-up too. */
export function rangesOf({ info }: Trace, frames: FrameSpec | undefined): Iterable<Partial<Segment>> {
  // Calls after the last frame's end carry the next number.
  return frames ? joinedSegments(frames, (info.frames.last ?? -1) + 1) : [{}];
}

/** The calls that pass every part of `filter`. */
export function selectCalls(trace: Trace, filter: CallFilter = {}): CallStream {
  const names = filter.names && matchingNames(trace, filter.names);
  return streamOfBatches(async function* () {
    const passes = (filter.threads || filter.objects) && (await callTest(trace, filter));
    for (const range of rangesOf(trace, filter.frames)) {
      for await (const batch of trace.calls({ ...range, names }).batches()) yield passes ? batch.filter(passes) : batch;
    }
  });
}
