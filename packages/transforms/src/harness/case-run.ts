import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { describeProblem, replay } from '@pvrcbn/native-capture/node';
import { trimFile } from '../files/trim-file.js';
import type { CaseResult, Stage } from './case-result.js';
import type { TestCase } from './corpus.js';
import { FrameDigests } from './frame-digests.js';
import { recordCase } from './record-case.js';
import { withTimeLimit } from './time-limit.js';

const DEFAULT_SECONDS = 300;
const PROBLEMS_SHOWN = 5;
const NO_CHECKS =
  'a trace has no frame grab or read-back, so nothing says that it replays rightly: record with --grab all';

/** The warnings of a replay that mean a comparison was not made. */
const OMISSION = /^(the trace ends early|the frame shows nothing|no picture can be made)/;

/** A trace that has replayed well, and what it showed. */
export interface Replayed {
  readonly path: string;
  readonly frames: readonly number[];
  readonly pictures: FrameDigests;
  /** The grabs and read-backs that it matched. */
  readonly checks: number;
}

/** The middle frame and the one after it. */
function middleOf(frames: readonly number[]): string | false {
  const middle = frames.length >> 1;
  return frames.length > 0 && `${frames[middle]}-${frames[middle + 1] ?? frames[middle]}`;
}

/** One case on its way through the stages. After a stage fails, the later ones do nothing. */
export class CaseRun {
  readonly test: TestCase;
  /** The shortest form of the first trace that has passed. */
  subject?: Replayed;
  failure?: CaseResult['failure'];
  comparisons = 0;
  readonly #passed = new Set<Stage>();
  #seconds = 0;
  /** Comparisons with what the program itself showed or read. */
  #checks = 0;
  #unchecked?: string;
  readonly #warnings = new Set<string>();

  constructor(
    test: TestCase,
    readonly folder: string,
    private readonly options: { readonly keep: boolean; readonly strict?: boolean; readonly signal?: AbortSignal },
  ) {
    const fill = (text: string): string => text.split('{work}').join(folder);
    const env = Object.fromEntries(Object.entries(test.env ?? {}).map(([name, value]) => [name, fill(value)]));
    this.test = { ...test, env, command: test.command?.map(fill), shown: test.shown && fill(test.shown) };
  }

  /** For each stage, in seconds. */
  get timeLimit(): number {
    return this.test.timeout ?? DEFAULT_SECONDS;
  }

  get result(): CaseResult {
    const { test, failure, comparisons, folder } = this;
    const passed = [...this.#passed].filter((stage) => stage !== failure?.stage);
    return {
      name: test.name,
      seconds: this.#seconds,
      passed,
      comparisons,
      ...(this.#unchecked && { unchecked: this.#unchecked }),
      ...(this.#warnings.size > 0 && { warnings: [...this.#warnings] }),
      failure,
      ...(this.options.keep && { folder }),
    };
  }

  async stage<T>(stage: Stage, work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    if (this.failure) return undefined;
    const start = performance.now();
    try {
      const made = await withTimeLimit(this.timeLimit, this.options.signal, work);
      this.#passed.add(stage);
      return made;
    } catch (error) {
      this.options.signal?.throwIfAborted();
      this.failure = { stage, message: (error as Error).message };
      return undefined;
    } finally {
      this.#seconds += (performance.now() - start) / 1000;
    }
  }

  /** Every stage but the export, which waits for its batch. */
  async recordAndCut(): Promise<void> {
    const { test, folder } = this;
    await mkdir(folder, { recursive: true });
    const traces = test.trace ? [test.trace] : await this.stage('record', (signal) => recordCase(test, folder, signal));
    for (const [index, path] of (traces ?? []).entries()) {
      const suffix = index ? `-${index}` : '';
      const whole = await this.stage('replay', (signal) => this.#replayWhole(path, suffix, signal));
      if (!whole) return;
      // A case's frame spec is for its first process. Others may have fewer frames.
      const frames = test.trim !== false && ((index === 0 && test.trim) || middleOf(whole.frames));
      const cut = async (stage: 'trim' | 'bake') =>
        frames ? this.stage(stage, (signal) => this.#cut(whole, frames, stage, suffix, signal)) : undefined;
      if (!frames && test.bake && index === 0)
        await this.stage('replay', async () => this.#omit('the trace has no frames, so no bake was tested'));
      const trimmed = await cut('trim');
      this.subject ??= trimmed ?? whole;
      if (test.bake) await cut('bake');
    }
    if (!this.failure) this.#judgeChecks();
  }

  #judgeChecks(): void {
    if (!this.comparisons) this.#unchecked = 'there was no picture or read-back to compare, so nothing was tested';
    else if (!this.#checks) this.#unchecked ??= NO_CHECKS;
    if (this.#unchecked && (this.options.strict || !this.comparisons)) {
      this.failure = { stage: 'replay', message: `unchecked: ${this.#unchecked}` };
    }
  }

  async #replayWhole(path: string, suffix: string, signal: AbortSignal): Promise<Replayed> {
    const whole = await this.#replay(path, `replay${suffix}`, signal);
    const { shown } = this.test;
    const seen = shown && !suffix ? whole.pictures.mustEqual(await FrameDigests.ofFolder(shown), 'the program') : 0;
    this.comparisons += seen;
    this.#checks += whole.checks + seen;
    // The checks of one process say nothing of another's pictures.
    if (whole.pictures.size && !whole.checks && !seen) this.#unchecked ??= NO_CHECKS;
    return whole;
  }

  async #cut(
    whole: Replayed,
    frames: string,
    stage: 'trim' | 'bake',
    suffix: string,
    signal: AbortSignal,
  ): Promise<Replayed> {
    const options = { frames, bake: stage === 'bake', player: { env: this.test.env }, signal };
    const cuts: Replayed[] = [];
    for (const { path, frames: range } of await trimFile(
      whole.path,
      join(this.folder, `${stage}${suffix}.pvrcbn`),
      options,
    )) {
      const cut = await this.#replay(path, `${stage}${suffix}`, signal);
      const wanted = whole.frames.filter((frame) => frame >= range.first && frame <= range.last);
      this.comparisons += cut.pictures.mustEqual(whole.pictures.of(wanted), 'the whole trace');
      cuts.push(cut);
    }
    const absent = absentFramesWarning(frames, { first: whole.frames[0] ?? null, last: whole.frames.at(-1) ?? null });
    if (absent) this.#omit(absent);
    return cuts[0];
  }

  #omit(text: string): void {
    if (this.options.strict) throw new Error(text);
    this.#warnings.add(text);
  }

  async #replay(path: string, name: string, signal: AbortSignal): Promise<Replayed> {
    const pictures = new FrameDigests();
    const { ok, problems, checks, frameTimes } = await replay(path, {
      ...{ offscreen: true, check: true, quiet: true, screenshots: 'all' },
      screenshotDir: this.options.keep ? join(this.folder, name) : undefined,
      validate: this.test.validate,
      waitLimit: Math.min(this.timeLimit, 1e9),
      env: this.test.env,
      signal,
      onScreenshot: (screenshot) => pictures.add(screenshot.frame, screenshot),
    });
    const faults = problems.filter(({ kind }) => kind !== 'warning');
    if (!ok) throw new Error(faults.slice(0, PROBLEMS_SHOWN).map(describeProblem).join('\n'));
    this.comparisons += checks;
    for (const problem of problems) if (OMISSION.test(problem.text)) this.#omit(describeProblem(problem));
    return { path, pictures, checks, frames: frameTimes.map(({ frame }) => frame) };
  }
}
