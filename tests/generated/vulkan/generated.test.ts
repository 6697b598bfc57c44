import { filterCalls } from '@pvrcbn/transforms';
import { describe, expect, it } from 'vitest';
import { checkBatch } from '../check-batch.js';
import { runGenerated } from '../run-generated.js';
import { generator } from './generator.js';
import type { Program } from './write-script.js';

describe('generated Vulkan programs', () => {
  // The last programs of one batch and the first of the next: on the discrete driver, and on the system's.
  it('give their read-backs again in every cut', async () => {
    const { passed, findings } = await runGenerated(generator, { count: 24, seed: 1, first: 84, attempts: 0 });
    expect({ passed, findings }).toEqual({ passed: 24, findings: [] });
  });

  it.each(['plain', 'baked', 'live'] as const)('show that a %s cut has lost its contents', async (stage) => {
    const program: Program = [1, 2, 3].map((seed) => ['buffer', 0, seed]);
    const mutation = filterCalls(
      ({ setup, name }) => !setup || !/^(carbonWriteMemory|vkCmdFillBuffer|vkCmdDispatch)$/.test(name),
    );
    const { failure } = await checkBatch(generator, [program], { variant: 1, stages: [stage], mutation });
    expect(failure).toEqual({ stage, text: expect.stringMatching(/carbonReadMemory.*differs from the recording/) });
  });
});
