export { type FrameGraphOptions, frameGraph } from './graph/frame-graph.js';
export { type Shader, shadersOf } from './shaders-of.js';
