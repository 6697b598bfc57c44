import { type CallStream, streamOfBatches } from '@pvrcbn/format';
import { type ReplayOptions, replay } from '@pvrcbn/native-capture/node';
import { joinCalls } from '../core/join-calls.js';
import type { Transform } from '../core/transform.js';
import type { Execute } from '../slice/api-effects.js';
import { checkSetupOptions, forBaking, type WritingOptions } from '../slice/trimmed-calls.js';
import { ALL_FRAMES, trimCalls } from './trim.js';

export interface BakeOptions extends WritingOptions {
  readonly keepUnused?: boolean;
  /** For the player that reads the contents back. */
  readonly player?: Pick<ReplayOptions, 'device' | 'env'>;
}

function setupOf(calls: CallStream): CallStream {
  return streamOfBatches(async function* () {
    for await (const batch of calls.batches()) {
      const end = batch.findIndex(({ setup }) => !setup);
      if (end) yield end < 0 ? batch : batch.slice(0, end);
      if (end >= 0) return;
    }
  });
}

/**
 * Replaces the device work in a trim's set-up with uploads of its results, which a replay reads back. What cannot be
 * read back exactly keeps its history.
 *
 * @example await transformFile('game.pvrcbn', 'cut.pvrcbn', [trim({ frames: '100-109' }), bake()]);
 */
export function bake(options: BakeOptions = {}): Transform {
  checkSetupOptions(options);
  return {
    name: 'bake',
    apply(calls, context) {
      const execute: Execute = async (plan) => {
        const fetched: Uint8Array[] = [];
        const { problems } = await replay(
          joinCalls(() => [forBaking(setupOf(calls)), plan.map((call) => call.at({ setup: true }))]),
          {
            ...options.player,
            offscreen: true,
            signal: context.signal,
            onFetch: ({ bytes }) => void fetched.push(bytes),
          },
        );
        if (problems.length)
          throw new Error(`cannot bake, because the set-up does not replay here: ${problems[0].text}`);
        return fetched;
      };
      return trimCalls(calls, { ...options, frames: ALL_FRAMES, execute }, context);
    },
  };
}
