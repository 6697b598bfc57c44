import { freshIds } from '../../../core/fresh-ids.js';
import { VulkanModel } from '../../../model/vulkan/vulkan-model.js';
import type { Edit, ExperimentContext } from '../experiment.js';
import { addLayers } from './add-layers.js';
import { vulkanConstantColour } from './constant-colour.js';
import { firstPasses } from './first-passes.js';
import { startBlack } from './start-black.js';

export async function vulkanOverdraw(context: ExperimentContext, layer: readonly number[]): Promise<Edit> {
  const { calls, signal, warn } = context;
  const model = new VulkanModel();
  const { images } = model;
  const shaders = vulkanConstantColour(context, layer);
  const blending = addLayers(images, warn);
  const clears = startBlack(images, await firstPasses(calls, signal), await freshIds(calls, signal));
  return (call) => {
    model.observe(call);
    const changed = blending(call) ?? clears(call);
    // A pipeline may hold its own shaders.
    return Array.isArray(changed) ? changed : (shaders(changed ?? call) ?? changed);
  };
}
