import { type CallTo, TypedApi } from './apis/typed-api.js';
import { aliases, signatures } from './generated/opencl/facts.js';
import type { Commands } from './generated/opencl/types.js';

export type * from './generated/opencl/types.js';
export { values as CL } from './generated/opencl/values.js';

export type OpenClCall<Name extends keyof Commands = keyof Commands> = CallTo<Commands, Name>;
export const opencl: TypedApi<Commands> = new TypedApi('opencl', signatures, aliases);
