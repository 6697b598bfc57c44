import { type Call, type CallStream, streamOfBatches } from '@pvrcbn/format';
import { LoadedEffects } from '../state/api-effects.js';
import { forEachOutput } from '../state/handles.js';
import type { Report, Transform } from '../transform.js';

/** Ids are small and dense, so each takes one bit. */
class IdSet {
  readonly #words = new Map<number, number>();

  add(id: number): void {
    const key = Math.floor(id / 30);
    this.#words.set(key, (this.#words.get(key) ?? 0) | (1 << (id % 30)));
  }

  has(id: number): boolean {
    return ((this.#words.get(Math.floor(id / 30)) ?? 0) & (1 << (id % 30))) !== 0;
  }
}

export function withoutOrphanedDestroys(calls: CallStream, report?: Report): CallStream {
  return streamOfBatches(async function* () {
    const [effects, created] = [new LoadedEffects(), new IdSet()];
    const [add, missing] = [(id: number): void => created.add(id), (id: number): boolean => !created.has(id)];
    const counts = { droppedDestroys: 0, shortenedFrees: 0 };
    for await (const batch of calls.batches()) {
      await effects.load(batch);
      const kept: Call[] = [];
      for (const call of batch) {
        const api = effects.of(call.signature.api);
        const left = api && !call.endsFrame ? api.withoutMissing(call, missing) : call;
        if (left !== call) counts[left ? 'shortenedFrees' : 'droppedDestroys']++;
        if (!left) continue;
        forEachOutput(left, add);
        api?.forEachImplied?.(left, add);
        kept.push(left);
      }
      if (kept.length) yield kept;
    }
    if (report) Object.assign(report, counts);
  });
}

/**
 * Drops each call that destroys an object which the trace never creates. A call that frees a list loses just that
 * entry. A trim ends with this, since it rebuilds neither unused objects nor those whose parent has died.
 *
 * @example applyTransforms(trace, [filterCalls((call) => call.name !== 'vkCreateSampler'), dropOrphanedDestroys()])
 */
export function dropOrphanedDestroys(): Transform {
  return { name: 'dropOrphanedDestroys', apply: (calls, { report }) => withoutOrphanedDestroys(calls, report) };
}
