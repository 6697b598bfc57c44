export { type BundleRecordingOptions, bundleRecording } from './bundle-recording.js';
export { cutRanges } from './cut-ranges.js';
