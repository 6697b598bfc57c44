export { attemptCarbon, CARBON, carbon, screenshots } from './carbon.js';
export { atEnd } from './clean-up.js';
export { display } from './display.js';
export { type Driver, driverEnv, NO_DRIVER, VALIDATION, validationErrors, ZINK } from './drivers.js';
export { inRepository } from './paths.js';
export {
  expectSameFrames,
  frameRange,
  framesIn,
  type Picture,
  pictureDifference,
  pixelAt,
  readFrame,
  readPicture,
} from './pictures.js';
export { GLMARK_SCENES, glmark, type VulkanCase, vulkanCase, vulkanCases } from './programs.js';
export { attempt, type Result, type Running, type RunOptions, run, start } from './run.js';
export { scratch } from './scratch.js';
export { recordWitnessed, witness, witnessEnv } from './witness.js';
