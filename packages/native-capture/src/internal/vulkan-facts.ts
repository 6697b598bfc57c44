import { destroyed } from '../generated/vulkan/facts.js';
import { formats } from '../generated/vulkan/formats.js';
import { passive } from '../generated/vulkan/passive.js';

/** The texel block of one aspect of a format, as a copy to a buffer lays it out. */
export interface AspectBlock {
  readonly aspect: number;
  readonly size: number;
  readonly width: number;
  readonly height: number;
  /** By how much a plane is narrower and lower than its image. */
  readonly divisors: readonly number[];
}

let blocks: Record<number, readonly AspectBlock[]> | undefined;

/** Facts for the transforms, which signatures do not hold. */
export const internalFacts = {
  /** From each command that destroys objects to the parameter that names them. */
  destroyed,
  /** Commands that a replay leaves out. */
  passive,
  aspectsOf(format: number): readonly AspectBlock[] {
    blocks ??= JSON.parse(formats);
    return blocks?.[format] ?? [];
  },
};
