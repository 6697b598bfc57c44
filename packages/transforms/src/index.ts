/**
 * Follows state, and rewrites and inspects calls. It needs no GPU, and works in a browser.
 *
 * @module @pvrcbn/transforms
 */

export type { AddressLike } from './core/address.js';
export { applyRuns, type ByteRun, type ByteRuns, diffBytes, mergeRuns } from './core/byte-runs.js';
export { decodeRuns, encodeRuns, type PackedRuns } from './core/packed-runs.js';
export {
  applyTransforms,
  type Report,
  type Transform,
  type TransformContext,
  type Transformed,
} from './core/transform.js';
export { type FrameGraphOptions, frameGraph } from './export/graph/frame-graph.js';
export { type Shader, shadersOf } from './export/shaders-of.js';
export { callsFromJson } from './inspect/calls-from-json.js';
export { diffText } from './inspect/diff/diff-text.js';
export { type DiffOptions, diffTraces, type TraceDifference } from './inspect/diff/diff-traces.js';
export { type DumpOptions, dumpCalls } from './inspect/dump-calls.js';
export { type MemoryAtOptions, memoryAt } from './inspect/memory-at.js';
export { type CallFilter, selectCalls } from './inspect/select-calls.js';
export { type State, type StateOptions, stateAt } from './inspect/state/state-at.js';
export { type Summary, type SummaryOptions, summarise } from './inspect/summary/summarise.js';
export { summaryText } from './inspect/summary/summary-text.js';
export { callTree, type TreeRow } from './inspect/tree/call-tree.js';
export { dumpTree } from './inspect/tree/dump-tree.js';
export { type FollowStateOptions, followState } from './model/follow-state.js';
export type { Action, CallWithState, LiveObject, ResourceUse, TraceState, Usage } from './model/trace-state.js';
export type { TrimReport } from './slice/trimmed-calls.js';
export { batchUploads } from './transforms/batch-uploads.js';
export { type ConstantColourOptions, constantColour } from './transforms/constant-colour.js';
export { type CutAfterOptions, cutAfter } from './transforms/cut-after.js';
export { type DelimitFramesOptions, delimitFrames } from './transforms/delimit-frames.js';
export { dropOrphanedDestroys } from './transforms/drop-orphaned-destroys.js';
export { dropQueries } from './transforms/drop-queries.js';
export { dropUnused } from './transforms/drop-unused.js';
export { filterCalls } from './transforms/filter-calls.js';
export { type LoopOptions, loop } from './transforms/loop.js';
export { mapCalls } from './transforms/map-calls.js';
export { minimalTextures } from './transforms/minimal-textures.js';
export { onePixelViewport } from './transforms/one-pixel-viewport.js';
export { onePrimitive } from './transforms/one-primitive.js';
export { overdraw } from './transforms/overdraw.js';
export { type ReplaceShaderOptions, replaceShader } from './transforms/replace-shader.js';
export { simpleSampling } from './transforms/simple-sampling.js';
export { type TrimOptions, trim } from './transforms/trim.js';
export { wireframe } from './transforms/wireframe.js';
export { type Problem, type Verdict, type VerifyOptions, verify } from './verify/verify.js';
