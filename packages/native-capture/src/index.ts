export type { CallTo, TypedApi } from './apis/typed-api.js';
export { changedSettings } from './options/changed-settings.js';
