export { type CallFilter, selectCalls } from './select-calls.js';
