/**
 * Calls, and traces in memory. It works in a browser.
 *
 * @module @pvrcbn/format
 */

export { traceFromBytes, traceToBytes } from './bundle-bytes.js';
export { type Call, type CallPlace, createCall, type Input } from './call.js';
export { callFromJson } from './call-from-json.js';
export { type CallStream, streamOf, streamOfBatches } from './call-stream.js';
export type { Fields } from './codec.js';
export type { Data } from './data.js';
export { ExactNaN } from './exact-nan.js';
export { type FrameGrab, frameGrabs } from './frame-grabs.js';
export { quoteText } from './lossless-text.js';
export type { Properties } from './meta.js';
export { encodePng, type Picture } from './png.js';
export { callToJson, callToText, printCalls } from './print-call.js';
export type { CallSelection, Trace } from './read-trace.js';
export { Schema } from './schema.js';
export type { CommandSignature, Field, Signature, Type, TypeSignature } from './signature.js';
export { TraceError } from './trace-error.js';
export type { TraceInfo } from './trace-info.js';
export { UsageError } from './usage-error.js';
export type { WriteOptions } from './write-trace.js';
