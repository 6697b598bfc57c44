import { type Call, type CallStream, streamOfBatches, UsageError } from '@pvrcbn/format';
import { type Address, describeCall, noSuchCall } from '../../core/address.js';
import { FreshIds } from '../../core/fresh-ids.js';
import { rewrite } from '../../core/rewrite.js';
import type { TransformContext } from '../../core/transform.js';
import { isSubmit } from '../../model/vulkan/command-buffers.js';
import type { End, Ending, Shot } from './ending.js';
import { GlesEnding } from './gles/ending.js';
import { OpenClEnding } from './opencl/ending.js';
import { VulkanEnding } from './vulkan/ending.js';

export interface CutPlan {
  readonly last: Call;
  /** The trace up to the cut, with its ending. */
  readonly calls: CallStream;
  /** The calls that can follow, to take pictures. */
  readonly shots: readonly Shot[];
}

async function* upTo(calls: CallStream, number: number): AsyncIterable<readonly Call[]> {
  for await (const batch of calls.batches()) {
    const found = batch.findIndex((call) => call.number === number);
    yield found < 0 ? batch : batch.slice(0, found + 1);
    if (found >= 0) return;
  }
  throw noSuchCall(number);
}

/** Reads as far as `address`, and works out how to end the trace there. */
export async function planCut(
  calls: CallStream,
  address: Address,
  {
    everything = false,
    signal,
    warnings,
  }: Pick<TransformContext, 'signal'> & { everything?: boolean; warnings: string[] },
): Promise<CutPlan> {
  const [number] = address;
  const kept = streamOfBatches(() => upTo(calls, number));
  const endings = new Map<string, Ending>([
    ['vulkan', new VulkanEnding()],
    ['gles', new GlesEnding()],
    ['opencl', new OpenClEnding()],
  ]);
  const ids = new FreshIds();
  let last!: Call;
  for await (const batch of kept.batches()) {
    signal?.throwIfAborted();
    for (last of batch) {
      ids.observe(last);
      if (last.number !== number || address.length === 1) endings.get(last.signature.api)?.observe(last);
    }
  }
  if (address.length > 1 && !isSubmit(last)) {
    throw new UsageError(`${describeCall(last)} is not a Vulkan submit, so it has no subcommands`);
  }
  const request = { last, address, everything, freshId: ids.next, warnings };
  const ends = new Map<string, End>([...endings].map(([api, ending]) => [api, ending.end(request)]));
  const own = ends.get(last.signature.api);
  const frame = last.frame + (last.endsFrame && !own?.last ? 1 : 0);
  const closers = [...ends.values()].flatMap((end) => end.tail.map((call) => call.at({ frame })));
  const tail = [...(own?.last ?? [last]), ...closers];
  const ended = rewrite(kept, (call) => (call.number === number ? tail : call));
  return {
    last,
    shots: own?.shots ?? [],
    calls: rewrite(ended, (call) => ends.get(call.signature.api)?.patch?.(call)),
  };
}
