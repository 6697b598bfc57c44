import fc from 'fast-check';
import { type CheckOptions, checkBatch, type Failure } from './check-batch.js';
import type { Generator } from './generator.js';

export interface RunOptions extends Omit<CheckOptions, 'variant'> {
  readonly count: number;
  readonly seed: number;
  /** The number of the first program. A program depends only on the seed and its number. */
  readonly first?: number;
  /** How many runs may go into finding and shrinking the program of one failure. */
  readonly attempts?: number;
  log?(line: string): void;
}

export interface Finding extends Failure {
  /** The programs that fail together, which is nearly always one. */
  readonly numbers: number[];
  /** That one program, shrunk. */
  readonly program?: string;
}

/** Hands out each value with the context that shrinks it, which `fc.sample` would drop. */
class WithContext<Program> extends fc.Arbitrary<fc.Value<Program>> {
  constructor(private readonly programs: fc.Arbitrary<Program>) {
    super();
  }

  generate(random: fc.Random): fc.Value<fc.Value<Program>> {
    return new fc.Value(this.programs.generate(random, undefined), undefined);
  }

  canShrinkWithoutContext(_: unknown): _ is fc.Value<Program> {
    return false;
  }

  shrink(): fc.Stream<fc.Value<fc.Value<Program>>> {
    return fc.Stream.nil();
  }
}

function sample<Program>({ programs }: Generator<Program>, seed: number, number: number): fc.Value<Program> {
  const mixed = Math.imul(seed, 0x9e3779b1) ^ Math.imul(number + 1, 0x85ebca6b);
  return fc.sample(new WithContext(programs), { seed: mixed, numRuns: 1 })[0];
}

/** Halves a failing batch down to one program, and shrinks that. Only the stage that failed is run again. */
async function narrow<Program>(
  generator: Generator<Program>,
  batch: { number: number; program: fc.Value<Program> }[],
  found: Failure,
  options: CheckOptions & { variant: number; attempts: number },
): Promise<Finding> {
  const stages = found.stage === 'alone' ? [] : [found.stage];
  let [failure, suspects, left] = [found, batch, options.attempts];
  const fails = async (programs: fc.Value<Program>[]) => {
    if (left-- <= 0) return false;
    const values = programs.map(({ value }) => value);
    const again = (await checkBatch(generator, values, { ...options, stages })).failure;
    if (again?.stage === found.stage) failure = again;
    return failure === again;
  };
  while (suspects.length > 1) {
    const halves = [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)];
    if (await fails(halves[0].map(({ program }) => program))) suspects = halves[0];
    else if (await fails(halves[1].map(({ program }) => program))) suspects = halves[1];
    else return { ...failure, numbers: suspects.map(({ number }) => number) };
  }
  let [{ program }] = suspects;
  for (let before: unknown; program !== before; ) {
    before = program;
    for (const smaller of generator.programs.shrink(program.value, program.context)) {
      if (await fails([smaller])) program = smaller;
      if (program !== before || left <= 0) break;
    }
  }
  return { ...failure, numbers: [suspects[0].number], program: generator.describe(program.value, options.variant) };
}

/** Checks `count` programs in batches. `passed` leaves out every program of a batch that failed. */
export async function runGenerated<Program>(generator: Generator<Program>, options: RunOptions) {
  const { count, seed, first = 0, attempts = 80, log } = options;
  const result = { passed: 0, checks: 0, findings: [] as Finding[] };
  for (let from = first, to: number; from < first + count; from = to) {
    const variant = Math.floor(from / generator.batchSize);
    to = Math.min(first + count, (variant + 1) * generator.batchSize);
    const numbers = Array.from({ length: to - from }, (_, index) => from + index);
    const batch = numbers.map((number) => ({ number, program: sample(generator, seed, number) }));
    const programs = batch.map(({ program }) => program.value);
    const { failure, checks } = await checkBatch(generator, programs, { ...options, variant });
    log?.(`Programs ${from}-${to - 1}: ${failure ? `${failure.stage} fails: ${failure.text}` : 'ok'}`);
    result.checks += checks;
    if (failure) result.findings.push(await narrow(generator, batch, failure, { ...options, variant, attempts }));
    else result.passed += batch.length;
  }
  return result;
}
