import { type CallTo, TypedApi } from './apis/typed-api.js';
import { aliases, signatures } from './generated/vulkan/facts.js';
import type { Commands } from './generated/vulkan/types.js';

export type * from './generated/vulkan/types.js';
export { values as VK } from './generated/vulkan/values.js';

export type VulkanCall<Name extends keyof Commands = keyof Commands> = CallTo<Commands, Name>;
export const vulkan: TypedApi<Commands> = new TypedApi('vulkan', signatures, aliases);
