/**
 * Follows state, and rewrites and inspects calls. It needs no GPU, and works in a browser.
 *
 * @module @pvrcbn/transforms
 */

export type { AddressLike } from './core/address.js';
export { applyRuns, type ByteRun, type ByteRuns, diffBytes, mergeRuns } from './edits/byte-runs.js';
export { type CutAfterOptions, cutAfter } from './edits/cut-after.js';
export { type DelimitFramesOptions, delimitFrames } from './edits/delimit-frames.js';
export { dropQueries } from './edits/drop-queries.js';
export { type ConstantColourOptions, constantColour } from './edits/experiments/constant-colour.js';
export { minimalTextures } from './edits/experiments/minimal-textures.js';
export { onePixelViewport } from './edits/experiments/one-pixel-viewport.js';
export { onePrimitive } from './edits/experiments/one-primitive.js';
export { overdraw } from './edits/experiments/overdraw.js';
export { type ReplaceShaderOptions, replaceShader } from './edits/experiments/replace-shader.js';
export { simpleSampling } from './edits/experiments/simple-sampling.js';
export { wireframe } from './edits/experiments/wireframe.js';
export { filterCalls } from './edits/filter-calls.js';
export { mapCalls } from './edits/map-calls.js';
export { type MemoryAtOptions, memoryAt } from './edits/memory-at.js';
export { decodeRuns, encodeRuns, type PackedRuns } from './edits/packed-runs.js';
export { type Problem, type Verdict, type VerifyOptions, verify } from './edits/verify/verify.js';
export { type FrameGraphOptions, frameGraph } from './export/graph/frame-graph.js';
export { type Shader, shadersOf } from './export/shaders-of.js';
export { callsFromJson } from './inspect/calls-from-json.js';
export { diffText } from './inspect/diff/diff-text.js';
export { type DiffOptions, diffTraces, type TraceDifference } from './inspect/diff/diff-traces.js';
export { type DumpOptions, dumpCalls } from './inspect/dump-calls.js';
export { type CallFilter, selectCalls } from './inspect/select-calls.js';
export { type State, type StateOptions, stateAt } from './inspect/state/state-at.js';
export { type Summary, type SummaryOptions, summarise } from './inspect/summary/summarise.js';
export { summaryText } from './inspect/summary/summary-text.js';
export { callTree, type TreeRow } from './inspect/tree/call-tree.js';
export { dumpTree } from './inspect/tree/dump-tree.js';
export { type FollowStateOptions, followState } from './model/follow-state.js';
export type { Action, CallWithState, LiveObject, ResourceUse, TraceState, Usage } from './model/trace-state.js';
export { applyTransforms, type Report, type Transform, type TransformContext, type Transformed } from './transform.js';
export { batchUploads } from './trim/batch-uploads.js';
export { dropOrphanedDestroys } from './trim/drop-orphaned-destroys.js';
export { dropUnused } from './trim/drop-unused.js';
export { type LoopOptions, loop } from './trim/loop.js';
export { type TrimOptions, trim } from './trim/trim.js';
export type { TrimReport } from './trim/trimmed-calls.js';
