/**
 * Says which frames: parse, print, test and iterate.
 *
 * @module @pvrcbn/framespec
 */

export { type FrameSpec, parseFrameSpec } from './frame-spec.js';
export { FrameSpecError } from './frame-spec-error.js';
export type { Segment } from './series.js';
