import { type Call, type CallStream, streamOfBatches, UsageError } from '@pvrcbn/format';
import { joinCalls } from '../core/join-calls.js';
import { type Report, reportInexact } from '../core/transform.js';
import { LoadedEffects } from './api-effects.js';
import type { Cut } from './cut.js';
import { type Explanation, explainCut, type Held } from './explain-cut.js';
import { withoutOrphanedDestroys } from './orphaned-destroys.js';
import type { SetupOptions } from './setup.js';

export interface TrimReport extends Report {
  /** How many of the program's objects the set-up creates. */
  objects?: number;
  /** How many earlier frames the set-up repeats device work of. */
  earlierFrames?: number;
  /** What held that work: the ten that hold most. */
  held?: readonly Held[];
  /** Why a bake kept history. */
  notes?: readonly string[];
  /** Only when asked for. */
  explanation?: Explanation;
}

export interface WritingOptions extends SetupOptions {
  readonly explain?: boolean;
}

export function checkSetupOptions(options: SetupOptions): void {
  for (const key of ['batchSize', 'stagingBudget'] as const) {
    const value = options[key];
    if (value === undefined || (Number.isSafeInteger(value) && value > 0)) continue;
    throw new UsageError(`${key} must be a whole number from 1 up, not ${value}`);
  }
}

/** Lets what the calls create be read back and uploaded to. */
export function forBaking(calls: CallStream): CallStream {
  return streamOfBatches(async function* () {
    const effects = new LoadedEffects();
    const byApi = new Map<string, ((call: Call) => Call) | undefined>();
    const change = (call: Call): Call => {
      const { api } = call.signature;
      if (!byApi.has(api)) byApi.set(api, effects.of(api)?.createForBaking?.());
      return byApi.get(api)?.(call) ?? call;
    };
    for await (const batch of calls.batches()) {
      await effects.load(batch);
      yield batch.map(change);
    }
  });
}

/** A closed cut's set-up, then the calls that it was open for. */
export function trimmedCalls(
  cut: Cut,
  range: CallStream,
  { baked, report, explain, ...options }: WritingOptions & { readonly baked?: boolean; readonly report: TrimReport },
): CallStream {
  const { explanation, held, inexact } = explainCut(cut);
  report.warnings.push(...cut.warnings);
  reportInexact(report, inexact);
  report.objects = explanation.objects.length;
  report.earlierFrames = explanation.frames.length;
  report.held = held.slice(0, 10);
  if (cut.notes.length) report.notes = cut.notes;
  if (explain) report.explanation = explanation;
  const calls = withoutOrphanedDestroys(
    joinCalls(() => [cut.setup(options), range, cut.closing]),
    report,
  );
  return baked ? forBaking(calls) : calls;
}
