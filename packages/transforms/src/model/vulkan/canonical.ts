import type { Call } from '@pvrcbn/format';
import { type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';

/** The call with its types, under the name that the latest Vulkan gives it. Use `call` itself to make changed copies. */
export function canonical(call: Call): VulkanCall {
  const name = vulkan.canonical(call.name);
  return (name === call.name ? call : { name, args: call.args, result: call.result }) as VulkanCall;
}
