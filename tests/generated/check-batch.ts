import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { describeProblem, record, replay } from '@pvrcbn/native-capture/node';
import { applyTransforms, type Transform, verify } from '@pvrcbn/transforms';
import { cutRanges, trimFile } from '@pvrcbn/transforms/node';
import { run, scratch } from '../support/index.js';
import type { Generator, Launch } from './generator.js';

export const STAGES = ['whole', 'plain', 'baked', 'live'] as const;
export type Stage = (typeof STAGES)[number];

export interface Failure {
  /** `alone` is a fault of the generator or of the driver, since Carbon has no part in it. */
  readonly stage: Stage | 'alone';
  readonly text: string;
}

export interface CheckOptions {
  readonly variant?: number;
  readonly stages?: readonly Stage[];
  /** Damages each trace on its way to the player, to show that the check can fail. */
  readonly mutation?: Transform;
}

const SECONDS = 600;

class BatchRun {
  checks = 0;
  #readBacks: string[] = [];
  #whole?: Promise<string>;

  constructor(
    private readonly api: Generator['api'],
    private readonly launch: Launch,
    private readonly folder: string,
    private readonly mutation?: Transform,
  ) {}

  async alone(): Promise<void> {
    await run(this.launch.command, { env: this.#programEnv('alone'), seconds: SECONDS });
    this.#readBacks = this.#readBacksOf('alone');
    if (!this.#readBacks.some(Boolean)) throw new Error('the programs read nothing back');
  }

  async check(stage: Stage): Promise<void> {
    const { first, last } = this.launch.range;
    const frames = `${first}-${last}`;
    if (stage === 'live') return this.#replay(await this.#record(stage, frames));
    this.#whole ??= this.#record('whole');
    if (stage === 'whole') return this.#replay(await this.#whole);
    const { keepUnused, env } = this.launch;
    const options = { frames, keepUnused, bake: stage === 'baked', player: { env }, store: true };
    const [{ path, reports }] = await trimFile(await this.#whole, join(this.folder, `${stage}.pvrcbn`), options);
    this.#expectNone(reports.flatMap(({ warnings }) => warnings));
    await this.#replay(path);
  }

  #programEnv(name: string): Record<string, string> {
    return { ...this.launch.env, ...this.launch.programEnv, READ_BACKS: join(this.folder, `${name}.txt`) };
  }

  #readBacksOf(name: string): string[] {
    return readFileSync(join(this.folder, `${name}.txt`), 'utf8').split('\n');
  }

  #expectNone(problems: string[]): void {
    const found = problems.filter((text) => !this.launch.allowed?.test(text));
    if (found.length) throw new Error([...found.slice(0, 5), `(${found.length} in all)`].join('\n'));
  }

  /** Neither the recorder nor a live range's read-back may change what the programs see. */
  async #record(name: string, frames?: string): Promise<string> {
    const warnings: string[] = [];
    const { status, failures, traces } = await record(this.launch.command, {
      output: join(this.folder, `${name}.pvrcbn`),
      options: { api: this.api, compressBundle: false, ...this.launch.recorder, ...(frames && { frames }) },
      env: { ...process.env, ...this.#programEnv(name) },
      stdio: ['ignore', 'ignore', 'inherit'],
      signal: AbortSignal.timeout(1000 * SECONDS),
      onEvent: (event) => event.type === 'warning' && warnings.push(event.message),
      cutRanges,
    });
    if (status) throw new Error(`under the recorder, the program exited with ${status}`);
    this.#expectNone([...failures, ...warnings]);
    const [alone, recorded] = [this.#readBacks, this.#readBacksOf(name)];
    const line = alone.findIndex((text, at) => text !== recorded[at]);
    if (line >= 0) throw new Error(`under the recorder, the program read "${recorded[line]}", not "${alone[line]}"`);
    if (traces.length !== 1) throw new Error(`the recorder wrote ${traces.length} traces`);
    return traces[0].path;
  }

  async #replay(path: string): Promise<void> {
    const trace = await openTrace(path);
    try {
      this.#expectNone((await verify(trace)).problems.map(({ text }) => `verify: ${text}`));
      const { problems, checks } = await replay(this.mutation ? applyTransforms(trace, [this.mutation]).calls : trace, {
        ...{ offscreen: true, check: true, validate: this.api !== 'opencl' },
        env: this.launch.env,
      });
      // What the trace names as inexact is among them, as warnings.
      this.#expectNone(problems.map(describeProblem));
      const least = Math.max(1, this.launch.checks);
      if (checks < least) throw new Error(`the replay compared ${checks} read-backs, not ${least} or more`);
      this.checks += checks;
    } finally {
      await trace.close();
    }
  }
}

/**
 * Runs programs alone, then records, cuts and replays them, as far as the first stage that fails. A trace holds what
 * the programs read, so each replay is compared with the whole run. `checks` counts those comparisons.
 */
export async function checkBatch<Program>(
  generator: Generator<Program>,
  programs: readonly Program[],
  { variant = 0, stages = STAGES, mutation }: CheckOptions = {},
): Promise<{ failure?: Failure; checks: number }> {
  const folder = scratch();
  const batch = new BatchRun(generator.api, await generator.launch(programs, folder, variant), folder, mutation);
  let stage: Failure['stage'] = 'alone';
  try {
    await batch.alone();
    for (stage of stages) await batch.check(stage);
    return { checks: batch.checks };
  } catch (error) {
    const { message, stack = message, name } = error as Error;
    return { failure: { stage, text: name === 'Error' ? message : stack }, checks: batch.checks };
  } finally {
    if (!process.env.KEEP_SCRATCH) rmSync(folder, { recursive: true, force: true });
  }
}
