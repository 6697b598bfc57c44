import type { Trace } from '@pvrcbn/format';
import type { FrameSpec } from '@pvrcbn/framespec';
import { followState } from '../model/follow-state.js';

/** The numbers of the draws and dispatches that run, read or write any of these objects. */
export async function drawsUsing(trace: Trace, objects: readonly number[], frames?: FrameSpec): Promise<Set<number>> {
  const wanted = new Set<number | undefined>(objects);
  const numbers = new Set<number>();
  for await (const { call, state } of followState(trace, { frames })) {
    if ((state.action !== 'draw' && state.action !== 'dispatch') || call.number === null) continue;
    const uses =
      wanted.has(state.pipeline) ||
      state.shaders.some((id) => wanted.has(id)) ||
      state.resources.some(({ resource, view }) => wanted.has(resource) || wanted.has(view));
    if (uses) numbers.add(call.number);
  }
  return numbers;
}
