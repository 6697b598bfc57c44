import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { display, vulkanCase } from '../../support/index.js';
import type { Generator } from '../generator.js';
import { StepList } from '../step-list.js';
import { Dice } from './dice.js';
import { platformOf } from './platform.js';
import { SEQUELS, STEPS, type StepName } from './steps.js';
import { type Program, type Step, writeScript } from './write-script.js';

const names = Object.entries(STEPS).flatMap(([name, [, weight]]) => new Array<StepName>(weight).fill(name as StepName));
const step = fc.noBias(fc.tuple(fc.constantFrom(...names), fc.constantFrom(0, 0, 1, 1, 1, 2, 2, 3), fc.nat()));

/** Puts a step's sequels in its frame, or in later ones. */
function withSequels([name, frame, seed]: Step): Step[] {
  const [dice, sequels] = [new Dice(~seed), SEQUELS[name]];
  const count = sequels ? dice.below(4) : 0;
  return [
    [name, frame, seed],
    ...Array.from({ length: count }, (): Step => [dice.pick(sequels ?? []), frame + dice.below(3), dice.word()]),
  ];
}

const stepLists = fc
  .array(step, { minLength: 3, maxLength: 12, size: 'max' })
  .map((steps) => steps.flatMap(withSequels));

export const generator: Generator<Program> = {
  api: 'vulkan',
  programs: new StepList(stepLists),
  batchSize: 100,

  async launch(programs, folder, variant) {
    // This process cuts the live ranges. By default it would forget nothing of so short a run.
    process.env.CARBON_LIVE_HISTORY = '0';
    const platform = platformOf(variant);
    const { env, range, keepUnused, threads, idleFrames } = platform;
    const script = join(folder, 'script.txt');
    writeFileSync(script, writeScript(programs, platform).text(threads, range.first - 1, idleFrames));
    return {
      ...{ env, keepUnused },
      range: { first: range.first + idleFrames, last: range.last + idleFrames },
      command: vulkanCase('scripted', { script }),
      programEnv: await display(),
      checks: programs.length,
      // The contents are small and random.
      allowed: /is larger than its input/,
    };
  },

  describe(program, variant) {
    const calls = writeScript([program], platformOf(variant)).describe();
    return [`Variant ${variant}: ${JSON.stringify(program)}`, ...calls].join('\n');
  },
};
