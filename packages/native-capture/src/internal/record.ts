// Recording alone, which loads sooner than all of `/node`.
export { checkSettings } from '../recording/check-settings.js';
export { checkOutput } from '../recording/output-path.js';
export { record } from '../recording/record.js';
