// What `carbon info` and `carbon dump` need. It loads no API model, so it starts several times quicker than the index.
export { type DumpOptions, dumpCalls } from './inspect/dump-calls.js';
export { type CallFilter, selectCalls } from './inspect/select-calls.js';
export { type Summary, type SummaryOptions, summarise } from './inspect/summary/summarise.js';
export { summaryText } from './inspect/summary/summary-text.js';
export { toJson } from './inspect/to-json.js';
