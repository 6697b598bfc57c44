// What only the commands need.
export { exportText } from '../export/export-files.js';
export { NAMED_TRANSFORMS } from '../loading/load-transform.js';
