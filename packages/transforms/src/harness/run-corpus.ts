import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { discardDraft, makeTemporaryFolder, prepareFolder, writeFailure } from '@pvrcbn/format/internal/files';
import type { CaseResult } from './case-result.js';
import { CaseRun } from './case-run.js';
import type { TestCase } from './corpus.js';
import { checkExports } from './export-batch.js';
import { workThrough } from './job-queue.js';
import { type Selection, selectCases } from './select-cases.js';

export interface CorpusOptions extends Selection {
  /** For the cases that do not say. */
  readonly defaults?: Pick<TestCase, 'trim' | 'bake' | 'export' | 'validate' | 'timeout'>;
  /** How many cases run at once, and how many compilers. The default is the number of cores. */
  readonly jobs?: number;
  /** How many exports share one build. The default is 8. */
  readonly batchCount?: number;
  /** Keeps the traces, logs and pictures, in a new folder inside this one. */
  readonly keep?: string;
  /** Fails a case that is unchecked, or that has a warning. */
  readonly strict?: boolean;
  readonly signal?: AbortSignal;
  /** Told of each case as it ends. */
  onResult?(result: CaseResult, done: number, total: number): void;
}

const folderName = (index: number, name: string): string =>
  `${index + 1}-${name.replace(/[^\w.]+/g, '-').slice(0, 60)}`;

async function makeKeptFolder(parent: string): Promise<string> {
  await prepareFolder(parent);
  return mkdtemp(join(resolve(parent), 'carbon-test-')).catch((error) => Promise.reject(writeFailure(error, parent)));
}

const withoutGaps = <T extends object>(given: T): T =>
  Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as T;

/**
 * Records, replays, trims and perhaps exports each case, and compares the pictures and read-backs. The results are in
 * the order of the cases. A case that fails does not stop the others.
 *
 * @example
 * const results = await runCorpus([{ name: 'cube', command: ['vkcube', '--c', '20'] }], { defaults: { bake: true } });
 */
export async function runCorpus(cases: readonly TestCase[], options: CorpusOptions = {}): Promise<CaseResult[]> {
  const { defaults, jobs = availableParallelism(), batchCount = 8, keep, strict, signal, onResult } = options;
  for (const [name, count] of Object.entries({ 'number of jobs': jobs, 'batch count': batchCount })) {
    if (!Number.isInteger(count) || count < 1) throw new UsageError(`the ${name} must be a whole number from 1 up`);
  }
  const chosen = selectCases(cases, options).map((test) => ({ ...defaults, ...withoutGaps(test) }));
  for (const { name, timeout = 1, trim, bake } of chosen) {
    if (!(timeout > 0)) throw new UsageError('the time limit must be a number of seconds above 0');
    if (bake && trim === false) throw new UsageError(`${JSON.stringify(name)} is to be baked, which needs a trim`);
  }

  const root = await (keep === undefined ? makeTemporaryFolder(resolve(tmpdir())) : makeKeptFolder(keep));
  const runs = chosen.map(
    (test, index) =>
      new CaseRun(test, join(root, folderName(index, test.name)), { keep: keep !== undefined, strict, signal }),
  );
  const discard = (folder: string) => keep === undefined && rm(folder, { recursive: true, force: true });
  let done = 0;
  const finish = async (run: CaseRun): Promise<void> => {
    await discard(run.folder);
    onResult?.(run.result, ++done, runs.length);
  };
  const awaitsExport = (run: CaseRun) => run.test.export && !run.failure;
  try {
    await workThrough(runs, jobs, async (run) => {
      await run.recordAndCut();
      if (!awaitsExport(run)) await finish(run);
    });
    const exporting = runs.filter(awaitsExport);
    for (let first = 0; first < exporting.length; first += batchCount) {
      const [batch, folder] = [
        exporting.slice(first, first + batchCount),
        join(root, `batch-${first / batchCount + 1}`),
      ];
      await checkExports(batch, folder, { jobs, signal });
      await discard(folder);
      for (const run of batch) await finish(run);
    }
    return runs.map(({ result }) => result);
  } finally {
    if (keep === undefined) discardDraft(root);
  }
}
