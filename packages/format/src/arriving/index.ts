export { ArrivingCalls } from './arriving-calls.js';
export { ArrivingParts } from './arriving-parts.js';
export { folderProperties } from './folder-properties.js';
export { writeSlices } from './write-slices.js';
