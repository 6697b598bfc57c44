import { type CallStream, streamOfBatches, UsageError } from '@pvrcbn/format';
import { type FrameSpec, parseFrameSpec } from '@pvrcbn/framespec';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import type { Transform, TransformContext } from '../core/transform.js';
import { cutSegments } from '../slice/cut-segments.js';
import type { CutOptions } from '../slice/state-tracker.js';
import { checkSetupOptions, trimmedCalls, type WritingOptions } from '../slice/trimmed-calls.js';

export interface TrimOptions extends WritingOptions {
  /** A frame spec, such as `'100-109'`, or one frame. */
  readonly frames: string | number | FrameSpec;
  /** Keep the objects and contents that the frames never reach, too. */
  readonly keepUnused?: boolean;
}

export const specOf = (frames: TrimOptions['frames']): FrameSpec =>
  typeof frames === 'object' ? frames : parseFrameSpec(String(frames));

export function hasSeveral(spec: FrameSpec): boolean {
  const [, second] = spec.segments();
  return second !== undefined;
}

export const ALL_FRAMES = 'all';

export function trimCalls(
  calls: CallStream,
  options: TrimOptions & CutOptions,
  { report, signal, trace }: TransformContext,
): CallStream {
  return streamOfBatches(async function* () {
    for await (const { frames, cut, range } of cutSegments(calls, specOf(options.frames).segments(), {
      ...options,
      signal,
      trace,
    })) {
      report.frames = frames;
      const absent = absentFramesWarning(specOf(options.frames), trace?.info.frames ?? frames);
      if (absent) report.warnings.push(absent);
      yield* trimmedCalls(cut, range, { ...options, baked: options.execute !== undefined, report }).batches();
    }
  });
}

/**
 * Cuts one range of frames out of a trace, with no GPU. The result is a set-up section, which rebuilds what the frames
 * need, and then their calls. `trimFile` cuts several ranges in one pass.
 *
 * @example await transformFile('game.pvrcbn', 'cut.pvrcbn', [trim({ frames: '100-109' })]);
 */
export function trim(options: TrimOptions): Transform {
  checkSetupOptions(options);
  const frames = specOf(options.frames);
  if (hasSeveral(frames))
    throw new UsageError(`trim makes one trace, and ${frames} is several ranges: use trimFile or \`carbon trim\``);
  return { name: 'trim', apply: (calls, context) => trimCalls(calls, { ...options, frames }, context) };
}
