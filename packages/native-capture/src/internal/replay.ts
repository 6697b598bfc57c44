// Replay alone, which loads sooner than all of `/node`, and the pieces of it that the transforms use.
export { nativeFile } from '../native-files.js';
export { summariseFrameTimes } from '../replaying/frame-times.js';
export { toRgb } from '../replaying/pixel-formats.js';
export { describeProblem } from '../replaying/player-messages.js';
export { replay } from '../replaying/replay.js';
