import fc from 'fast-check';
import { Steps } from './script/steps.js';
import { Dice } from './script/world.js';

/** A valid Vulkan program, for `vulkan-cases scripted --script FILE`. Its pixels are the same in every run. */
export interface Script {
  readonly text: string;
  /** How many frames it shows. */
  readonly frames: number;
}

const WEIGHTS = {
  work: 6,
  hostWrite: 4,
  begin: 3,
  extend: 2,
  resubmit: 5,
  buffer: 2,
  image: 1,
  kernel: 1,
  set: 2,
  updateSet: 2,
  destroy: 3,
  wait: 1,
  event: 2,
  query: 2,
};
type StepName = keyof typeof WEIGHTS;

/** What every program starts with, so that its first frames have something to work on. */
const OPENING: StepName[] = ['buffer', 'buffer', 'buffer', 'image', 'set', 'set', 'set', 'begin'];

const rolls = fc.array(fc.noBias(fc.nat()), { minLength: 6, maxLength: 6 });
const stepName = fc.oneof(
  ...Object.entries(WEIGHTS).map(([name, weight]) => ({ weight, arbitrary: fc.constant(name as StepName) })),
);
const frame = fc.tuple(fc.array(fc.tuple(stepName, rolls), { maxLength: 16, size: 'max' }), rolls);

/** Programs of 3 to 10 frames. They shrink by losing frames and steps, and stay valid. */
export const scriptArbitrary: fc.Arbitrary<Script> = fc
  .tuple(fc.tuple(...OPENING.map(() => rolls)), fc.array(frame, { minLength: 3, maxLength: 10, size: 'max' }))
  .map(([opening, frames]) => {
    const steps = new Steps();
    const take = (name: StepName | 'present', numbers: number[]) => {
      steps.world.dice = new Dice(numbers);
      steps[name]();
    };
    for (const [index, name] of OPENING.entries()) take(name, opening[index]);
    for (const [work, ending] of frames) {
      for (const [name, numbers] of work) take(name, numbers);
      take('present', ending);
    }
    const text = `${steps.world.lines.join('\n')}\n`;
    return { text, frames: frames.length, [fc.toStringMethod]: () => `\n${text}` };
  });
