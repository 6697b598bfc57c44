import fc from 'fast-check';

/** Shrinks the lists only by dropping runs of steps. `fc.array` also shrinks each step, at a recording an attempt. */
export class StepList<Step> extends fc.Arbitrary<Step[]> {
  constructor(private readonly lists: fc.Arbitrary<Step[]>) {
    super();
  }

  generate(random: fc.Random): fc.Value<Step[]> {
    return new fc.Value(this.lists.generate(random, undefined).value, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Step[] {
    return Array.isArray(value);
  }

  /** The context is the run that was dropped last. Going on from there spares the attempts that have just passed. */
  shrink(steps: Step[], context: unknown): fc.Stream<fc.Value<Step[]>> {
    let { size, at } = (context ?? { size: Math.ceil(steps.length / 2), at: 0 }) as { size: number; at: number };
    function* shorter() {
      for (; size >= 1; size = size > 1 ? Math.ceil(size / 2) : 0, at = 0) {
        for (; at < steps.length; at += size) yield new fc.Value(steps.toSpliced(at, size), { size, at });
      }
    }
    return new fc.Stream(shorter());
  }
}

export function stepList<Step>(step: fc.Arbitrary<Step>, minLength: number, maxLength: number): fc.Arbitrary<Step[]> {
  return new StepList(fc.array(step, { minLength, maxLength, size: 'max' }));
}
