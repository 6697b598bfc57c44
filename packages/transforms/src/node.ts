export * from './cpp/node.js';
export * from './export/node.js';
export * from './harness/node.js';
export * from './inspect/node.js';
export * from './live/node.js';
