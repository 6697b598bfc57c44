export { type BundleOptions, bundleParts, extractBundle } from './node/bundle-parts.js';
export { openTrace } from './node/open-trace.js';
export { type WriteTraceOptions, writeTrace } from './node/write-trace.js';
