export { cutRanges } from './cut-ranges.js';
