import type { VkViewport, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { StartEdit } from '../experiment.js';
import { mapPipelines } from './bound-pipelines.js';

/** A negative height flips the picture, and so decides which faces are culled. It stays negative. */
const shrink = (viewports: readonly VkViewport[] | null): VkViewport[] | null =>
  viewports?.map((each) => ({
    ...each,
    width: 1,
    ...(each.height < 0 ? { y: each.y + each.height + 1, height: -1 } : { height: 1 }),
  })) ?? null;

export const vulkanOnePixelViewport: StartEdit = () => (call) => {
  if (/^vkCmdSetViewport(WithCount(EXT)?)?$/.test(call.name)) {
    const setter = call as VulkanCall<'vkCmdSetViewport'>;
    return setter.with({ pViewports: shrink(setter.args.pViewports) });
  }
  return mapPipelines(call, (info) => ({
    ...info,
    pViewportState: info.pViewportState && {
      ...info.pViewportState,
      pViewports: shrink(info.pViewportState.pViewports),
    },
  }));
};
