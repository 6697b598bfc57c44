import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { inRepository } from '../../support/index.js';
import type { Generator } from '../generator.js';
import { stepList } from '../step-list.js';
import type { Holds } from './program-writer.js';
import { observe, STEPS, type StepName } from './steps.js';
import { World } from './world.js';

export type Program = readonly (readonly [name: StepName, frame: number, seed: number])[];

const FRAMES = 5;
const HOLDS: Holds[] = ['across frames', 'never', 'within a frame'];

/** What the programs of a batch share. The numbers have no common factor, so every mixture comes up. */
function platformOf(variant: number) {
  const first = 2 + (variant % 7 < 3 ? 1 : 0);
  return {
    holds: HOLDS[variant % 3],
    threads: 1 + (variant % 2),
    range: { first, last: first + 1 },
    keepUnused: variant % 5 === 4,
  };
}

/** The lines of each frame. */
function write(program: Program, variant: number): string[][] {
  const { holds, range } = platformOf(variant);
  const world = new World(holds);
  return Array.from({ length: FRAMES + 1 }, (_, frame) => {
    world.lines = [];
    for (const [name, , seed] of program.filter((step) => step[1] === frame)) {
      world.seed(seed);
      STEPS[name][0](world);
    }
    // Only what the kept frames read shows a fault in a cut.
    if (frame === range.last) {
      for (const object of [...world.buffers, ...world.images, ...world.allocations]) {
        if (!world.oneIn(5)) observe(world, object);
      }
      observe(world, world.buffer());
    }
    if (holds !== 'across frames' || frame === FRAMES) world.setUserEvents(() => true);
    if (frame === FRAMES) world.finish();
    else world.releaseEvents(world.storages);
    return world.lines;
  });
}

const names = Object.entries(STEPS).flatMap(([name, [, weight]]) => new Array<StepName>(weight).fill(name as StepName));
const step = fc.noBias(fc.tuple(fc.constantFrom(...names), fc.constantFrom(0, 0, 1, 1, 1, 2, 2, 3, 4), fc.nat()));

export const generator: Generator<Program> = {
  api: 'opencl',
  programs: stepList(step, 16, 40),
  batchSize: 100,

  launch(programs, folder, variant) {
    const { threads, range, keepUnused } = platformOf(variant);
    const written = programs.map((program) => write(program, variant));
    const lines = written[0].flatMap((_, frame) => [
      ...written.flatMap((frames, number) => frames[frame].map((line) => `${number} ${line}`)),
      `0 frame ${threads}`,
    ]);
    const SCRIPT = join(folder, 'script.txt');
    writeFileSync(SCRIPT, lines.join('\n'));
    return {
      ...{ range, keepUnused },
      command: [inRepository('tests/programs/build/opencl-cases'), 'scripted'],
      programEnv: { SCRIPT },
      recorder: { frameDelimiters: 'clFinish' },
      checks: programs.length,
      // The contents are small and random.
      allowed: /is larger than its input/,
    };
  },

  describe(program, variant) {
    const frames = write(program, variant).map((lines, frame) => `Frame ${frame}: ${lines.join('; ')}`);
    return [`Variant ${variant}: ${JSON.stringify(program)}`, ...frames].join('\n');
  },
};
