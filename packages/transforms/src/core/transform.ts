import { type Call, type CallStream, streamOfBatches, type Trace } from '@pvrcbn/format';
import { describeInexact, distinctInexact, type Inexact } from '@pvrcbn/format/internal/calls';
import { CheckTally, tallied } from './check-tally.js';
import { placeAddedCalls } from './place-added-calls.js';

/** What one transform says of its work. The values must be fit for JSON. */
export interface Report {
  readonly transform: string;
  /** Things that may make the result differ from what was asked for. */
  readonly warnings: string[];
  /** What the output may not reproduce exactly. It is stored with the trace, so that `info` and `replay` name it too. */
  inexact?: readonly Inexact[];
  [finding: string]: unknown;
}

/** Adds entries to a report's `inexact`, with a warning for each new one. */
export function reportInexact(report: Report, entries: readonly Inexact[]): void {
  const known = report.inexact ?? [];
  const all = distinctInexact([...known, ...entries]);
  for (const entry of all.slice(known.length)) report.warnings.push(describeInexact(entry));
  if (all.length) report.inexact = all;
}

export interface TransformContext {
  /** This transform's own report. It is complete once the output has been read to its end. */
  readonly report: Report;
  readonly signal?: AbortSignal;
  /** Set when `calls` are just this trace's, so that a transform can seek. */
  readonly trace?: Trace;
}

/** Maps one stream of calls to another. `calls` can be read more than once. */
export interface Transform {
  readonly name: string;
  apply(calls: CallStream, context: TransformContext): AsyncIterable<Call>;
}

export interface Transformed {
  readonly calls: CallStream;
  /** One for each transform, filled in as `calls` is read. */
  readonly reports: readonly Report[];
}

/**
 * Chains transforms. Nothing is read until the result is. Each reading applies the transforms anew, so `apply` can be
 * a plain async generator.
 */
export function applyTransforms(
  source: Trace | CallStream,
  transforms: readonly Transform[],
  { signal }: { readonly signal?: AbortSignal } = {},
): Transformed {
  const [trace, calls] = 'info' in source ? [source, source.calls()] : [undefined, source];
  const reports = transforms.map(({ name }): Report => ({ transform: name, warnings: [] }));
  const chained = transforms.reduce((input, transform, index) => {
    return streamOfBatches(async function* () {
      const report: Report = { transform: transform.name, warnings: [] };
      reports[index] = report;
      const [read, written] = [tallied(input), new CheckTally()];
      const context = { report, signal, trace: index ? undefined : trace };
      const output = placeAddedCalls(read.calls, (calls) => transform.apply(calls, context));
      for await (const batch of output.batches()) {
        signal?.throwIfAborted();
        written.add(batch);
        yield batch;
      }
      const dropped = read.longest().droppedFrom(written);
      if (dropped) report.warnings.push(`it drops ${dropped}, which a replay can then no longer check`);
    });
  }, calls);
  return { calls: chained, reports };
}
