import { type Call, type CallStream, streamOfBatches } from '@pvrcbn/format';

/** What takes a call's place: a call, several, or none. Undefined leaves it as it is. */
export type Replacement = Call | readonly Call[] | undefined;

/** Passes each call through `step`, a batch at a time. It waits only where `step` returns a promise. */
export function rewrite(calls: CallStream, step: (call: Call) => Replacement | Promise<Replacement>): CallStream {
  return streamOfBatches(async function* () {
    for await (const batch of calls.batches()) {
      const output: Call[] = [];
      for (const call of batch) {
        const answer = step(call);
        const replacement = (answer instanceof Promise ? await answer : answer) ?? call;
        if (Array.isArray(replacement)) for (const each of replacement) output.push(each);
        else output.push(replacement as Call);
      }
      if (output.length) yield output;
    }
  });
}
