import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import {
  type CallStream,
  type Properties,
  streamOfBatches,
  type Trace,
  type TraceInfo,
  UsageError,
} from '@pvrcbn/format';
import { distinctInexact, inexactOf } from '@pvrcbn/format/internal/calls';
import { refuseOverwrite } from '@pvrcbn/format/internal/files';
import { openTrace, writeTrace } from '@pvrcbn/format/node';
import type { Segment } from '@pvrcbn/framespec';
import { applyTransforms, type Report, reportInexact, type Transform } from '../core/transform.js';

export interface FileOptions {
  /** Leave the output uncompressed. */
  readonly store?: boolean;
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface WrittenTrace {
  readonly path: string;
  readonly info: TraceInfo;
  readonly reports: readonly Report[];
}

export async function checkOutput(input: string, output: string): Promise<void> {
  await refuseOverwrite(input, output);
  const [target, folder] = await Promise.all(
    [output, dirname(output)].map((path) => stat(path).catch(() => undefined)),
  );
  if (!folder?.isDirectory()) throw new UsageError(`cannot write ${output}: there is no folder ${dirname(output)}`);
  if (target?.isDirectory()) throw new UsageError(`cannot write ${output}: it is a folder`);
}

const rangeText = ({ first, last }: Segment): string => `${first}-${last}`;

/** Writes calls that came from `source`, with its properties and one more entry of history for each report. */
export async function writeTransformed(
  path: string,
  calls: CallStream,
  source: Trace,
  reports: readonly Report[],
  { store, signal }: FileOptions,
): Promise<WrittenTrace> {
  const { history, ...others } = source.info.properties;
  const inexact = (): Properties => {
    if (reports.length) reportInexact(reports[0], inexactOf(others));
    const entries = distinctInexact(reports.flatMap((report) => report.inexact ?? []));
    return entries.length ? { inexact: entries } : {};
  };
  const properties = (): Properties => ({
    ...others,
    ...inexact(),
    history: [
      ...(Array.isArray(history) ? history : []),
      ...reports.map(({ transform, frames }) => ({
        transform,
        ...(typeof frames === 'object' && frames ? { frames: rangeText(frames as Segment) } : {}),
      })),
    ],
  });
  const info = await writeTrace(path, calls, { properties, store, signal });
  const { loss } = source.info;
  if (loss) reports[0]?.warnings.push(`the input ends early: ${loss.causes.join('; ')}`);
  return { path, info, reports };
}

/**
 * Reads a trace, applies transforms in order, and writes the result. If it fails, `output` is left as it was.
 *
 * @example await transformFile('game.pvrcbn', 'cut.pvrcbn', [trim({ frames: '100-109' })]);
 */
export async function transformFile(
  input: string,
  output: string,
  transforms: readonly Transform[],
  options: FileOptions = {},
): Promise<WrittenTrace> {
  const trace = await openTrace(input);
  try {
    await checkOutput(input, output);
    const { calls, reports } = applyTransforms(trace, transforms, options);
    const counted = streamOfBatches(async function* () {
      let done = 0;
      for await (const batch of calls.batches()) {
        done += batch.length;
        options.onProgress?.(Math.min(done, trace.info.calls), trace.info.calls);
        yield batch;
      }
    });
    return await writeTransformed(output, counted, trace, reports, options);
  } finally {
    await trace.close();
  }
}
