import { type CallTo, TypedApi } from './apis/typed-api.js';
import { aliases, destroyed, signatures } from './generated/gles/facts.js';
import { passive } from './generated/gles/passive.js';
import type { Commands } from './generated/gles/types.js';

export type * from './generated/gles/types.js';
/** The constants of OpenGL ES and EGL, under their full names. */
export { values as GL } from './generated/gles/values.js';

export type GlesCall<Name extends keyof Commands = keyof Commands> = CallTo<Commands, Name>;
export const gles: TypedApi<Commands> = new TypedApi('gles', signatures, aliases);

/** Facts for the transforms, which signatures do not hold. They are not part of the supported interface. */
export const internalFacts = {
  /** From each command that destroys objects to the parameter that names them. */
  destroyed,
  /** Commands that a replay leaves out. */
  passive,
};
