import { type Call, type CallPlace, type CallStream, streamOf, streamOfBatches } from '@pvrcbn/format';
import { offerRuns, runsOf, UnplacedCall } from '@pvrcbn/format/internal/calls';

/** A transform that only adds calls has no next call to wait for, so the wait is limited. */
const MOST_WAITING = 65_536;

const FIRST_PLACE = { frame: 0, thread: 0, setup: false };

const placeAfter = (call: CallPlace | undefined): Pick<CallPlace, 'frame' | 'thread' | 'setup'> =>
  call ? { frame: call.frame + Number(call.endsFrame), thread: call.thread, setup: call.setup } : FIRST_PLACE;

/**
 * Runs a transform, and completes the place of each call that it adds. Such a call joins the frame, or the set-up, of
 * the call that follows it. Its thread is that of the call which the transform had just read.
 */
export function placeAddedCalls(input: CallStream, apply: (calls: CallStream) => AsyncIterable<Call>): CallStream {
  let lastRead: Call | undefined;
  const watched: CallStream = {
    batches: () => input.batches(),
    async *[Symbol.asyncIterator]() {
      for await (const batch of input.batches()) {
        for (const call of batch) {
          lastRead = call;
          yield call;
        }
      }
    },
  };
  const output = apply(offerRuns(watched, (options) => runsOf(input, options)));
  // This cannot wait until a batch has been gathered, since the transform reads on meanwhile.
  async function* notingThreads(): AsyncIterable<Call> {
    for await (const call of output) {
      if (!(call instanceof UnplacedCall && lastRead)) yield call;
      else yield new UnplacedCall(call, { frame: call.given.frame, thread: call.given.thread ?? lastRead.thread });
    }
  }

  return streamOfBatches(async function* () {
    let waiting: UnplacedCall[] = [];
    let previous: Call | undefined;
    function place(placed: Call[], { frame, thread, setup }: ReturnType<typeof placeAfter>): void {
      for (const call of waiting) {
        previous = call.at({
          frame: setup ? frame : (call.given.frame ?? frame),
          thread: call.given.thread ?? previous?.thread ?? thread,
          setup: setup && !call.endsFrame,
        });
        placed.push(previous);
      }
      waiting = [];
    }

    for await (const batch of streamOf('batches' in output ? output : notingThreads()).batches()) {
      if (!waiting.length && !batch.some((call) => call instanceof UnplacedCall)) {
        previous = batch.at(-1) ?? previous;
        yield batch;
        continue;
      }
      const placed: Call[] = [];
      for (const call of batch) {
        if (!(call instanceof UnplacedCall)) {
          place(placed, call);
          placed.push(call);
          previous = call;
        } else if (waiting.push(call) >= MOST_WAITING || call.endsFrame) place(placed, placeAfter(previous));
      }
      if (placed.length) yield placed;
    }
    const last: Call[] = [];
    place(last, placeAfter(previous));
    if (last.length) yield last;
  });
}
