import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Generator } from './generator.js';
import { runGenerated } from './run-generated.js';
import { stepList } from './step-list.js';

const breaks = (steps: number[]) => steps.includes(7) && steps.includes(11);

/** Its programs call no API, and fail if they have two certain steps. */
const generator: Generator<number[]> = {
  api: 'vulkan',
  programs: stepList(fc.noBias(fc.nat(20)), 8, 16),
  batchSize: 16,
  launch: (programs) => ({
    command: ['sh', '-c', programs.some(breaks) ? 'exit 1' : 'echo read > "$READ_BACKS"'],
    range: { first: 0, last: 0 },
    checks: 1,
  }),
  describe: (steps) => steps.toSorted((a, b) => a - b).join(),
};

it('finds the program that fails in a batch, shrinks it, and can run it again by its number', async () => {
  const { passed, findings } = await runGenerated(generator, { count: 16, seed: 1, stages: [] });
  expect({ passed, findings }).toMatchObject({ passed: 0, findings: [{ stage: 'alone', program: '7,11' }] });
  const [first] = findings[0].numbers;
  expect((await runGenerated(generator, { count: 1, seed: 1, first, stages: [] })).findings).toEqual(findings);
});
