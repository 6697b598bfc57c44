export * from './cpp/index.js';
export * from './edits/index.js';
export * from './export/index.js';
export * from './inspect/index.js';
export { applyTransforms, type Report, type Transform, type TransformContext, type Transformed } from './transform.js';
