// Recording alone, which loads sooner than all of `/node`.
export { checkSettings } from '../recording/check-settings.js';
export { record } from '../recording/record.js';
