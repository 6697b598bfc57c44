export { bundleJson } from './bundle-json.js';
export { type ServedTrace, type ServeTraceOptions, serveTrace } from './view/serve-trace.js';
