export * from './cpp/node.js';
export * from './export/node.js';
export * from './harness/node.js';
export * from './inspect/node.js';
export * from './live/node.js';
export { loadTransform, NAMED_TRANSFORMS } from './load-transform.js';
export { type FileOptions, transformFile, type WrittenTrace } from './transform-file.js';
export { type BakeOptions, bake } from './trim/bake.js';
export { type TrimFileOptions, type TrimmedTrace, trimFile } from './trim/trim-file.js';
