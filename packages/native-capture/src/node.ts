/**
 * Records programs and replays traces.
 *
 * @module @pvrcbn/native-capture/node
 */

export { type Diagnoses, type Diagnosis, diagnose } from './doctor/diagnose.js';
export type { RecorderOptions } from './options/recorder-options.js';
export { type EnvironmentOptions, recorderEnvironment } from './recording/environment.js';
export type { LiveEvent, LiveRecording, RangeCutter } from './recording/live-recording.js';
export { type RecordOptions, type RecordResult, record } from './recording/record.js';
export type { RecordedTrace, RecordingEvent } from './recording/recording-event.js';
export { type RecordingServer, type ServeOptions, serve } from './recording/serve.js';
export { type FrameTime, type FrameTimeSummary, summariseFrameTimes } from './replaying/frame-times.js';
export type { RawPicture, ScreenshotFormat } from './replaying/pixel-formats.js';
export { describeProblem, type PlayedCall, type Problem } from './replaying/player-messages.js';
export { type ReplaySource, replay } from './replaying/replay.js';
export type { ReplayResult } from './replaying/replay-log.js';
export type { ReplayOptions, Screenshot } from './replaying/replay-options.js';
