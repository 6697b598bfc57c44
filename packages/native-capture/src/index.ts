export type { CallTo, TypedApi } from './apis/typed-api.js';
