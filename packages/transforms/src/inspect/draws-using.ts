import type { Trace } from '@pvrcbn/format';
import type { FrameSpec } from '@pvrcbn/framespec';
import type { Work } from '../model/api-model.js';
import { TraceModel } from '../model/trace-model.js';

/** The numbers of the draws and dispatches that run, read or write any of these objects. */
export async function drawsUsing(trace: Trace, objects: readonly number[], frames?: FrameSpec): Promise<Set<number>> {
  const wanted = new Set<number | undefined>(objects);
  const uses = (work: Work | undefined): boolean =>
    (work?.action === 'draw' || work?.action === 'dispatch') &&
    ([work.pipeline?.(), ...(work.shaders?.() ?? [])].some((id) => wanted.has(id)) ||
      work.resources().some(({ resource, view }) => wanted.has(resource) || wanted.has(view)));
  const model = new TraceModel();
  const numbers = new Set<number>();
  for await (const batch of trace.calls().batches()) {
    for (const given of batch) {
      const api = model.of(given);
      try {
        for (const executed of !frames || frames.has(given.frame) ? api.execute(given) : []) {
          const number = uses(executed.work()) ? executed.call.number : null;
          if (number !== null) numbers.add(number);
        }
        api.observe(given);
        const reading = api.readShaders?.(given);
        if (reading) await reading;
      } catch (error) {
        // A dump is how people look at a damaged trace, so it goes on past a call that lacks an argument.
        if (!(error instanceof TypeError)) throw error;
      }
    }
  }
  return numbers;
}
