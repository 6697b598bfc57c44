import { streamOfBatches } from '@pvrcbn/format';
import { type AddressLike, parseAddress } from '../core/address.js';
import type { Transform } from '../core/transform.js';
import { planCut } from './ending/plan-cut.js';

export interface CutAfterOptions {
  /** A call's number, or a subcommand of a Vulkan submit as `SUBMIT.BUFFER.COMMAND`. */
  readonly at: AddressLike;
}

/**
 * Ends the trace after a call or subcommand. Open passes and queries are closed, and nothing is left waiting. The
 * frame that the cut falls in ends with a picture of the target, which a replay saves as that frame's screenshot.
 *
 * @example
 * cutAfter({ at: '120.0.4' });
 */
export function cutAfter({ at }: CutAfterOptions): Transform {
  const address = parseAddress(at);
  return {
    name: 'cutAfter',
    apply: (calls, { report, signal }) =>
      streamOfBatches(async function* () {
        const { last, shots, calls: kept } = await planCut(calls, address, { signal, warnings: report.warnings });
        yield* kept.batches();
        report.frame = last.frame;
        const [shot] = shots;
        if (!shot || (last.endsFrame && address.length === 1)) return;
        report.shown = shot.object;
        yield [shot.call.at({ endsFrame: true, setup: false })];
      }),
  };
}
