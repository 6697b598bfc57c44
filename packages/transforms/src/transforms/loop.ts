import { type Call, type CallStream, createCall, streamOfBatches, UsageError } from '@pvrcbn/format';
import { mapHandles } from '../core/handles.js';
import { joinCalls } from '../core/join-calls.js';
import { sliceCalls } from '../core/slice-calls.js';
import { reportInexact, type Transform, type TransformContext } from '../core/transform.js';
import { Creation } from '../slice/creation.js';
import { noSuchFrames } from '../slice/cut-segments.js';
import { explainCut } from '../slice/explain-cut.js';
import { withoutOrphanedDestroys } from '../slice/orphaned-destroys.js';
import { StateTracker } from '../slice/state-tracker.js';
import type { Step } from '../slice/step.js';
import type { TrackedObject } from '../slice/tracked-object.js';

export interface LoopOptions {
  /** How many times the range plays in all. */
  readonly count: number;
  /** The range. By default, from the trace's first frame to its last. */
  readonly first?: number;
  readonly last?: number;
}

/** The positions of the range's first call and of the call after its last. */
async function locate(
  calls: CallStream,
  { first = 0, last = Number.POSITIVE_INFINITY }: LoopOptions,
): Promise<{ start: number; end: number; frame: number }> {
  let [position, start, end, frame] = [0, -1, -1, 0];
  let whole: { first: number; last: number } | undefined;
  for await (const batch of calls.batches()) {
    for (const call of batch) {
      const inside = !call.setup && call.frame >= first && call.frame <= last;
      if (inside && start < 0) start = position;
      position++;
      if (call.setup || !call.endsFrame) continue;
      whole = { first: whole?.first ?? call.frame, last: call.frame };
      if (inside) [end, frame] = [position, call.frame];
    }
  }
  if (start < 0 || (end < 0 && whole)) throw noSuchFrames(whole);
  return { start, end: end < 0 ? position : end, frame };
}

/** Changes each call's place, and gives its objects the ids that `rename` says. */
function renamed(calls: CallStream, rename: (id: number) => number, place: (call: Call) => Partial<Call>): CallStream {
  const change = (call: Call): Call => {
    const mapped = mapHandles(call, rename);
    if (!mapped) return call.at(place(call));
    const { number, frame, thread, setup, endsFrame } = call;
    return createCall(call.schema, call.name, mapped.args, {
      number,
      frame,
      thread,
      setup,
      endsFrame,
      ...place(call),
      result: mapped.result,
    });
  };
  return streamOfBatches(async function* () {
    for await (const batch of calls.batches()) yield batch.map(change);
  });
}

async function* looped(
  calls: CallStream,
  options: LoopOptions,
  { report, signal }: TransformContext,
): AsyncIterable<readonly Call[]> {
  const { start, end, frame } = await locate(calls, options);
  const tracker = new StateTracker();
  const follow = async (from: number, to?: number): Promise<void> => {
    for await (const batch of sliceCalls(calls, from, to).batches()) {
      signal?.throwIfAborted();
      await tracker.add(batch);
    }
  };
  await follow(0, start);
  const cut = await tracker.cut();
  await follow(start, end);
  // Objects that outlast the range unchanged serve every pass. All others are destroyed and made again.
  const lasting = (object: TrackedObject): boolean => object.stable && object.alive && object.order < cut.order;
  const sharedBy = (step: Step): TrackedObject[] =>
    step instanceof Creation && step.made.every(lasting) ? step.made : [];
  const creations = new Set(
    [...tracker.objects.values()].flatMap(({ needs }) => needs.filter((step) => sharedBy(step).length)),
  );
  const shared = new Set([...creations].flatMap(sharedBy).map(({ id }) => id));
  const teardown = tracker.teardown(({ id }) => !shared.has(id)).map((call) => call.at({ frame }));
  // The last pass goes on to the trace's end, and so must have all that the rest needs.
  await follow(end);
  tracker.close(cut);
  report.warnings.push(...cut.warnings);
  reportInexact(report, explainCut(cut).inexact);

  let { lastId } = tracker;
  const newNames = (): ((id: number) => number) => {
    const names = new Map<number, number>();
    return (id) => (shared.has(id) ? id : (names.get(id) ?? (names.set(id, ++lastId).get(id) as number)));
  };
  const restoring = (): Partial<Call> => ({ number: null, setup: true });
  const passes = joinCalls(function* () {
    let rename = (id: number): number => id;
    yield sliceCalls(calls, 0, end);
    for (let pass = 1; pass < options.count; pass++) {
      yield renamed(
        joinCalls(() => [teardown]),
        rename,
        restoring,
      );
      rename = newNames();
      yield renamed(
        joinCalls(() => [cut.setup({}, (step) => creations.has(step))]),
        rename,
        restoring,
      );
      yield renamed(sliceCalls(calls, start, end), rename, () => ({ number: null }));
    }
    yield renamed(sliceCalls(calls, end), rename, () => ({}));
  });
  yield* withoutOrphanedDestroys(passes).batches();
}

/**
 * Repeats a range of frames. Before each further pass, set-up calls restore the state and contents that the range
 * began with, so each pass has the same pixels, and the same frame numbers. The rest of the trace follows the last.
 *
 * @example await replay(applyTransforms(trace, [loop({ count: 10, first: 100, last: 109 })]).calls);
 */
export function loop(options: LoopOptions): Transform {
  const { count, first = 0, last = Number.POSITIVE_INFINITY } = options;
  if (!Number.isSafeInteger(count) || count < 1)
    throw new UsageError(`a loop's count must be a whole number from 1 up, not ${count}`);
  if (!(first >= 0 && last >= first)) throw new UsageError(`a loop cannot run from frame ${first} to frame ${last}`);
  return { name: 'loop', apply: (calls, context) => streamOfBatches(() => looped(calls, options, context)) };
}
