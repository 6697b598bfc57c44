export { type FrameTime, type FrameTimeSummary, summariseFrameTimes } from './frame-times.js';
export { type RawPicture, type ScreenshotFormat, toRgb } from './pixel-formats.js';
export {
  describeProblem,
  type PlayedCall,
  type PlayerMessage,
  type Problem,
  readPlayerMessages,
} from './player-messages.js';
export { type ReplaySource, replay } from './replay.js';
export type { ReplayResult } from './replay-log.js';
export type { ReplayOptions, Screenshot } from './replay-options.js';
