import { type Call, type CallStream, streamOfBatches } from '@pvrcbn/format';
import { forEachOutput } from '../core/handles.js';
import type { Report } from '../core/transform.js';
import { LoadedEffects } from './api-effects.js';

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
