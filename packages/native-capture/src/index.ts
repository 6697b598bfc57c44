/**
 * The types that the APIs' models and the recorder's options share.
 *
 * @module @pvrcbn/native-capture
 */

export type { CallTo, TypedApi } from './apis/typed-api.js';
