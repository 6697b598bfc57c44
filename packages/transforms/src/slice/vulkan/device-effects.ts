import type { EffectTable } from './effect-table.js';
import { Device, PhysicalDevice, Queue, VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';

function getQueue(state: VulkanState, id: number | null, family: number): void {
  const queue = state.find(id, Queue);
  if (!queue || queue.device.queues.includes(queue)) return;
  queue.family = family;
  queue.device.queues.push(queue);
}

export const DEVICE_EFFECTS: EffectTable<VulkanState> = {
  carbonDescribeDevice(args, state, call) {
    const physical = state.find(args.physicalDevice, PhysicalDevice);
    // The first stays, since a device that was made after it may be kept.
    if (!physical || physical.description) return;
    physical.description = args;
    state.addFact(physical, 'description', call);
  },
  vkCreateDevice({ physicalDevice, pCreateInfo, pDevice }, state) {
    const device = state.made(pDevice, Device);
    device.info = pCreateInfo;
    device.description = state.find(physicalDevice, PhysicalDevice)?.description;
  },
  vkGetDeviceQueue: ({ pQueue, queueFamilyIndex }, state) => getQueue(state, pQueue, queueFamilyIndex),
  vkGetDeviceQueue2: ({ pQueue, pQueueInfo }, state) => getQueue(state, pQueue, pQueueInfo.queueFamilyIndex),
  vkQueueBeginDebugUtilsLabelEXT: ({ queue }, state, call) => state.find(queue, Queue)?.labels.own.push(call.at()),
  vkQueueEndDebugUtilsLabelEXT: ({ queue }, state) => state.find(queue, Queue)?.labels.own.pop(),
  vkSetDebugUtilsObjectNameEXT({ pNameInfo: { objectHandle, pObjectName } }, state, call) {
    const object = state.find(objectHandle, VulkanObject);
    if (object) object.label = pObjectName ?? undefined;
    state.addFact(object, 'name', call);
  },
};
