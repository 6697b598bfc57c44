import { traceFromBytes, traceToBytes } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';

export const vk = (name, args = {}, options = {}) => vulkan.create(name, args, options);
export const present = () => vk('vkQueuePresentKHR', {}, { endsFrame: true });
export const submit = (...pCommandBuffers) => vk('vkQueueSubmit', { pSubmits: [{ pCommandBuffers }] });

/** Records `[name, args]` pairs into a command buffer. */
export const recorded = (commandBuffer, ...commands) => [
  vk('vkBeginCommandBuffer', { commandBuffer }),
  ...commands.map(([name, args]) => vk(name, { commandBuffer, ...args })),
  vk('vkEndCommandBuffer', { commandBuffer }),
];

/** A trace of the calls, numbered in order. */
export async function traceOf(calls, options?) {
  let frame = 0;
  const placed = calls.flat().map((call, number) => call.at({ number, frame: call.endsFrame ? frame++ : frame }));
  return traceFromBytes(await traceToBytes(placed, options));
}

export async function textOf(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(Buffer.from(chunk));
  return Buffer.concat(all).toString();
}

export const NASTY = '</script><b>"\n\x1b[2J';
