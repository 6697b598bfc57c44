import type { CallStream } from '@pvrcbn/format';
import { canonical } from '../../../model/vulkan/canonical.js';
import { buffersRunBy, isSubmit } from '../../../model/vulkan/command-buffers.js';
import { Execution } from '../../../model/vulkan/execution.js';
import { beginsPass } from '../../../model/vulkan/passes.js';
import { VulkanModel } from '../../../model/vulkan/vulkan-model.js';

/**
 * For each command that begins a pass, in the order of recording: whether it is the first in its frame to draw to its
 * target. A command that runs several times is judged by the first.
 */
export async function firstPasses(calls: CallStream, signal?: AbortSignal): Promise<(boolean | undefined)[]> {
  const model = new VulkanModel();
  const { images } = model;
  const verdicts: (boolean | undefined)[] = [];
  const recorded = new Map<number, { index: number; target: string }[]>();
  const drawn = new Set<string>();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const given of batch) {
      model.observe(given);
      const call = canonical(given);
      if (call.name === 'vkBeginCommandBuffer') recorded.set(call.args.commandBuffer, []);
      else if (beginsPass(call.name)) {
        const execution = new Execution(images);
        execution.run(call);
        const pass = { index: verdicts.push(undefined) - 1, target: JSON.stringify(execution.target) };
        recorded.get(given.args.commandBuffer as number)?.push(pass);
      } else if (call.name === 'vkCmdExecuteCommands' || isSubmit(call)) {
        for (const pass of buffersRunBy(given).flatMap((buffer) => recorded.get(buffer) ?? [])) {
          if (call.name === 'vkCmdExecuteCommands') recorded.get(call.args.commandBuffer)?.push(pass);
          else {
            verdicts[pass.index] ??= !drawn.has(pass.target);
            drawn.add(pass.target);
          }
        }
      }
      if (given.endsFrame) drawn.clear();
    }
  }
  return verdicts;
}
