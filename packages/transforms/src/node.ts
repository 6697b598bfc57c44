/**
 * The transforms and exports that need files or a device.
 *
 * @module @pvrcbn/transforms/node
 */

export { type CppExport, type ExportCppOptions, exportCpp } from './export/cpp/export-cpp.js';
export { exportImages, exportShaders } from './export/export-files.js';
export { type ImageAt, type ImagesAtOptions, imagesAt, pictureAt } from './export/images-at.js';
export { type TimelineOptions, timeline } from './export/timeline/timeline.js';
export { type FileOptions, transformFile, type WrittenTrace } from './files/transform-file.js';
export { type TrimFileOptions, type TrimmedTrace, trimFile } from './files/trim-file.js';
export type { CaseResult } from './harness/case-result.js';
export { readCorpus, type TestCase } from './harness/corpus.js';
export { writeJunit } from './harness/junit.js';
export { type CorpusOptions, runCorpus } from './harness/run-corpus.js';
export { bundleJson } from './inspect/bundle-json.js';
export { type ServedTrace, type ServeTraceOptions, serveTrace } from './inspect/view/serve-trace.js';
export { type BundleRecordingOptions, bundleRecording } from './live/bundle-recording.js';
export { cutRanges } from './live/cut-ranges.js';
export { loadTransform } from './loading/load-transform.js';
export { type BakeOptions, bake } from './transforms/bake.js';
