import { destroyed } from '../generated/gles/facts.js';
import { passive } from '../generated/gles/passive.js';

/** Facts for the transforms, which signatures do not hold. */
export const internalFacts = {
  /** From each command that destroys objects to the parameter that names them. */
  destroyed,
  /** Commands that a replay leaves out. */
  passive,
};
