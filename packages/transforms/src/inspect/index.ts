export * from '../inspect.js';
export { callsFromJson } from './calls-from-json.js';
export { diffText } from './diff/diff-text.js';
export { type DiffOptions, diffTraces, type TraceDifference } from './diff/diff-traces.js';
export { type State, type StateOptions, stateAt } from './state/state-at.js';
export { callTree, type TreeRow } from './tree/call-tree.js';
export { dumpTree } from './tree/dump-tree.js';
