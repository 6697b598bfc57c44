export * from './recording/index.js';
export * from './replaying/index.js';
