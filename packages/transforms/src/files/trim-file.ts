import { stat } from 'node:fs/promises';
import { openTrace } from '@pvrcbn/format/node';
import type { Segment } from '@pvrcbn/framespec';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { applyTransforms } from '../core/transform.js';
import { cutSegments, noSuchFrames } from '../slice/cut-segments.js';
import { checkSetupOptions, type TrimReport, trimmedCalls } from '../slice/trimmed-calls.js';
import type { BakeOptions } from '../transforms/bake.js';
import { hasSeveral, specOf, type TrimOptions } from '../transforms/trim.js';
import { checkOutput, type FileOptions, type WrittenTrace, writeTransformed } from './transform-file.js';

export interface TrimFileOptions extends TrimOptions, FileOptions, Pick<BakeOptions, 'player'> {
  /** Replace the earlier device work with uploads. This needs a device. */
  readonly bake?: boolean;
  /** Told of each file as soon as it is written. */
  onWritten?(file: TrimmedTrace): void;
}

export interface TrimmedTrace extends WrittenTrace {
  readonly frames: Segment;
  /** The trim's, and then the bake's. The last says what the file holds. */
  readonly reports: readonly TrimReport[];
}

/** The name of one of several ranges' files. */
export const segmentPath = (output: string, { first, last }: Segment): string =>
  `${output.replace(/\.pvrcbn$/, '')}_frames_${first}-${last}.pvrcbn`;

/** What a device computes may not compress, so a short history can be smaller than its results. */
async function sizeWarnings(input: string, baked: string): Promise<string[]> {
  const [before, after] = await Promise.all([stat(input).catch(() => undefined), stat(baked)]);
  if (!before?.isFile() || after.size <= before.size) return [];
  return [
    `${baked} is larger than its input, since the baked contents outweigh their history: a plain trim is smaller`,
  ];
}

/**
 * Cuts each range of a frame spec out of a trace, in one pass. One range is written to `output`, and several to
 * `NAME_frames_10-14.pvrcbn` each.
 *
 * @example await trimFile('game.pvrcbn', 'cut.pvrcbn', { frames: '10-14,20...' });
 */
export async function trimFile(input: string, output: string, options: TrimFileOptions): Promise<TrimmedTrace[]> {
  checkSetupOptions(options);
  const spec = specOf(options.frames);
  const trace = await openTrace(input);
  try {
    const { first, last } = trace.info.frames;
    if (first !== null && last !== null && !trace.frames.some((frame) => spec.has(frame)))
      throw noSuchFrames({ first, last });
    if (!hasSeveral(spec)) await checkOutput(input, output);
    const files: TrimmedTrace[] = [];
    const onCalls = (count: number): void => options.onProgress?.(count, trace.info.calls);
    for await (const { frames, cut, range } of cutSegments(trace.calls(), spec.segments(), {
      ...options,
      trace,
      onCalls,
    })) {
      const path = hasSeveral(spec) ? segmentPath(output, frames) : output;
      await checkOutput(input, path);
      const report: TrimReport = { transform: 'trim', warnings: [], frames };
      const trimmed = trimmedCalls(cut, range, { ...options, report });
      const baked = applyTransforms(
        trimmed,
        options.bake ? [(await import('../transforms/bake.js')).bake(options)] : [],
        options,
      );
      const written = await writeTransformed(path, baked.calls, trace, [report, ...baked.reports], options);
      if (options.bake && !options.store) baked.reports[0].warnings.push(...(await sizeWarnings(input, path)));
      files.push({ ...written, frames, reports: [report, ...baked.reports] });
      options.onWritten?.(files[files.length - 1]);
    }
    const absent = absentFramesWarning(spec, trace.info.frames);
    if (absent) files.at(-1)?.reports[0].warnings.push(absent);
    return files;
  } finally {
    await trace.close();
  }
}
