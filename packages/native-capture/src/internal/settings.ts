export { changedSettings } from '../options/changed-settings.js';
