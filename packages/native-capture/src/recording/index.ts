export type { RecorderOptions } from '../options/recorder-options.js';
export { checkSettings } from './check-settings.js';
export { type EnvironmentOptions, recorderEnvironment } from './environment.js';
export type { LiveEvent, LiveRecording, RangeCutter } from './live-recording.js';
export { nativeFile } from './native-files.js';
export { type RecordOptions, type RecordResult, record } from './record.js';
export type { RecordedTrace, RecordingEvent } from './recording-event.js';
export { type RecordingServer, type ServeOptions, serve } from './serve.js';
