import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';

/** Opens or closes a debug label, if that is what the call does. */
export function followLabels(open: string[], call: VulkanCall): void {
  switch (call.name) {
    case 'vkCmdBeginDebugUtilsLabelEXT':
    case 'vkQueueBeginDebugUtilsLabelEXT':
      open.push(call.args.pLabelInfo.pLabelName ?? '');
      break;
    case 'vkCmdDebugMarkerBeginEXT':
      open.push(call.args.pMarkerInfo.pMarkerName ?? '');
      break;
    case 'vkCmdEndDebugUtilsLabelEXT':
    case 'vkQueueEndDebugUtilsLabelEXT':
    case 'vkCmdDebugMarkerEndEXT':
      open.pop();
      break;
  }
}
