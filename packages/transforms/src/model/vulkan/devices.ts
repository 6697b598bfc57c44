import type { Commands, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { CallMaker } from '../../core/calls-beside.js';

export interface Queue {
  readonly device: number;
  readonly family: number;
}

export interface Device {
  readonly extensions: readonly string[];
  readonly description?: VulkanCall<'carbonDescribeDevice'>['args'];
}

/** Follows the live devices and their queues. */
export class Devices {
  readonly devices = new Map<number, Device>();
  readonly queues = new Map<number, Queue>();
  readonly #descriptions = new Map<number, Device['description']>();

  forget(id: number): void {
    this.devices.delete(id);
    this.queues.delete(id);
  }

  observe(call: VulkanCall): void {
    if (call.name === 'carbonDescribeDevice') this.#descriptions.set(call.args.physicalDevice, call.args);
    else if (call.name === 'vkCreateDevice' && call.args.pDevice) {
      const { pDevice, pCreateInfo, physicalDevice } = call.args;
      const descriptions = this.#descriptions;
      this.devices.set(pDevice, {
        extensions: pCreateInfo.ppEnabledExtensionNames?.map(String) ?? [],
        get description() {
          return descriptions.get(physicalDevice);
        },
      });
    } else if (call.name === 'vkGetDeviceQueue') {
      this.queues.set(call.args.pQueue ?? 0, { device: call.args.device, family: call.args.queueFamilyIndex });
    } else if (call.name === 'vkGetDeviceQueue2') {
      const { pQueue, device, pQueueInfo } = call.args;
      this.queues.set(pQueue ?? 0, { device, family: pQueueInfo.queueFamilyIndex });
    }
  }

  enabled(device: number, extension: string): boolean {
    return this.devices.get(device)?.extensions.includes(extension) ?? false;
  }
}

export type VulkanMaker = CallMaker<Commands>;
