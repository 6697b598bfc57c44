// What the other packages need of frame specs beyond the public interface.
export { joinFrameSpecs } from '../join-frame-specs.js';
export { absentFramesWarning, listAbsentFrames } from '../list-absent-frames.js';
