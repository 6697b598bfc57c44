import { type Call, type CallStream, streamOfBatches, type Trace } from '@pvrcbn/format';
import type { FrameSpec, Segment } from '@pvrcbn/framespec';

export interface CallFilter {
  readonly frames?: FrameSpec;
  /** Command names, in which `*` stands for any text. Letter case is ignored. */
  readonly names?: readonly string[];
  readonly threads?: readonly number[];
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

function namePattern(names: readonly string[]): RegExp {
  const sources = names.map((name) => name.replace(/\W/g, (sign) => (sign === '*' ? '.*' : `\\${sign}`)));
  return new RegExp(`^(${sources.join('|')})$`, 'i');
}

/** The calls that pass every part of `filter`. */
export function selectCalls(trace: Trace, { frames, names, threads }: CallFilter = {}): CallStream {
  const pattern = names && namePattern(names);
  const named = pattern && new Set(Object.keys(trace.info.callsByName).filter((name) => pattern.test(name)));
  const passes = (call: Call): boolean => (named?.has(call.name) ?? true) && (threads?.includes(call.thread) ?? true);
  return streamOfBatches(async function* () {
    // Calls after the last frame's end carry the next number.
    for (const segment of frames ? joinedSegments(frames, (trace.info.frames.last ?? -1) + 1) : [undefined]) {
      for await (const batch of trace.calls(segment).batches()) yield named || threads ? batch.filter(passes) : batch;
    }
  });
}
