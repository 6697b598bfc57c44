import { filterCalls } from '@pvrcbn/transforms';
import { describe, expect, it } from 'vitest';
import { checkBatch } from '../generated/check-batch.js';
import { generator } from '../generated/opencl/generator.js';
import { runGenerated } from '../generated/run-generated.js';

describe('generated OpenCL programs', () => {
  it.each([
    ['user events that stay unset across frames', 0],
    ['two threads and no user events', 100],
  ])('with %s give the same read-backs in every cut', async (_, first) => {
    const { findings, passed } = await runGenerated(generator, { count: 25, seed: 1, first, attempts: 0 });
    expect({ findings, passed }).toEqual({ findings: [], passed: 25 });
  });

  it('fail when a cut loses a launch', async () => {
    const mutation = filterCalls(({ name, setup }) => !setup || name !== 'clEnqueueNDRangeKernel');
    const program = [1, 2, 3, 4].map((seed) => ['stir', 0, seed] as const);
    const { failure } = await checkBatch(generator, [program], { variant: 1, stages: ['plain'], mutation });
    expect(failure?.text).toMatch(/differs from the recording/);
  });
});
