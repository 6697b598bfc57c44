export { bundleJson } from './bundle-json.js';
