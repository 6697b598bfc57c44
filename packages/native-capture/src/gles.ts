import { type CallTo, TypedApi } from './apis/typed-api.js';
import { aliases, signatures } from './generated/gles/facts.js';
import type { Commands } from './generated/gles/types.js';

export type * from './generated/gles/types.js';
/** The constants of OpenGL ES and EGL, under their full names. */
export { values as GL } from './generated/gles/values.js';

export type GlesCall<Name extends keyof Commands = keyof Commands> = CallTo<Commands, Name>;
export const gles: TypedApi<Commands> = new TypedApi('gles', signatures, aliases);
