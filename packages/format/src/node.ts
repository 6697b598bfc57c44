/**
 * Reads and writes the files of traces.
 *
 * @module @pvrcbn/format/node
 */

export { type BundleOptions, bundleParts } from './node/bundle-parts.js';
export { extractBundle } from './node/extract-bundle.js';
export { openTrace } from './node/open-trace.js';
export { type Recovery, recoverBundle } from './node/recover-bundle.js';
export { type WriteTraceOptions, writeTrace } from './node/write-trace.js';
