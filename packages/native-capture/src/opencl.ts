import { type CallTo, TypedApi } from './apis/typed-api.js';
import { aliases, signatures } from './generated/opencl/facts.js';
import { passive } from './generated/opencl/passive.js';
import type { Commands } from './generated/opencl/types.js';

export type * from './generated/opencl/types.js';
export { values as CL } from './generated/opencl/values.js';

export type OpenClCall<Name extends keyof Commands = keyof Commands> = CallTo<Commands, Name>;
export const opencl: TypedApi<Commands> = new TypedApi('opencl', signatures, aliases);

/** Facts for the transforms, which signatures do not hold. They are not part of the supported interface. */
export const internalFacts = {
  /** Commands that a replay leaves out. */
  passive,
};
