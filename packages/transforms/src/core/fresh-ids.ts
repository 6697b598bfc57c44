import type { Call, CallStream } from '@pvrcbn/format';
import { forEachInput, forEachOutput } from './handles.js';

/** Gives ids above all those of the calls that it has seen. */
export class FreshIds {
  #highest = 0;
  readonly #note = (id: number): void => {
    this.#highest = Math.max(this.#highest, id);
  };

  readonly next = (): number => ++this.#highest;

  observe(call: Call): void {
    forEachOutput(call, this.#note);
    // An object can first appear as an input: in OpenGL ES binding makes one, and a trim drops some that only list them.
    if (!call.name.startsWith('vkCmd')) forEachInput(call, this.#note);
  }
}

/** Reads all the calls, and gives ids that none of them uses. */
export async function freshIds(calls: CallStream, signal?: AbortSignal): Promise<() => number> {
  const ids = new FreshIds();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) ids.observe(call);
  }
  return ids.next;
}
