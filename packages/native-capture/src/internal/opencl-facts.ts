import { passive } from '../generated/opencl/passive.js';

/** Facts for the transforms, which signatures do not hold. */
export const internalFacts = {
  /** Commands that a replay leaves out. */
  passive,
};
