import { VK } from '@pvrcbn/native-capture/vulkan';
import { type Code, invoke } from './code.js';
import { Computed, type Fields, type ValuePrinter } from './value-printer.js';

/** Links for the program's callbacks, for other processes, for pinned addresses and for what is not real in an export. */
const DROPPED_LINKS =
  /^Vk(Import|Export|ExternalMemoryBuffer)|OpaqueCaptureAddress|FrameBoundary|DeviceMemoryReportCreate|^VkDeviceGroupDeviceCreateInfo$|^VkBufferDeviceAddressCreateInfoEXT$|^VkImageSwapchainCreateInfoKHR$|^VkBindImageMemorySwapchainInfoKHR$/;

/** An export's pipeline cache is cold, so no pipeline may give up. */
const MAY_GIVE_UP =
  VK.VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT | VK.VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT;
const DROPPED_FLAGS: Readonly<Record<string, number>> = {
  VkBufferCreateInfo: VK.VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
  VkMemoryAllocateFlagsInfo: VK.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
  VkGraphicsPipelineCreateInfo: MAY_GIVE_UP,
  VkComputePipelineCreateInfo: MAY_GIVE_UP,
  VkPipelineCreateFlags2CreateInfo: MAY_GIVE_UP,
};

/** The member of each structure or command whose bytes may hold device addresses. */
export const MAY_HOLD_ADDRESSES: Readonly<Record<string, string>> = {
  VkWriteDescriptorSetInlineUniformBlock: 'pData',
  VkPushConstantsInfo: 'pValues',
  VkSpecializationInfo: 'pData',
  vkCmdPushConstants: 'pValues',
  vkCmdUpdateBuffer: 'pData',
};

export const linkOf = (value: object, type: string): Fields | undefined =>
  ((value as Fields).pNext as readonly Fields[] | undefined)?.find(({ $type }) => $type === type);

export function withAddresses(print: ValuePrinter, bytes: unknown): unknown {
  const { size, length } = (bytes ?? {}) as { size?: number; length?: number };
  return bytes && new Computed(invoke('WithAddresses', print.value('data', bytes), `${Number(size ?? length)}`));
}

const withoutLayers = { enabledLayerCount: 0, ppEnabledLayerNames: null };

function changesTo(print: ValuePrinter, type: string, value: Fields): Fields {
  switch (type) {
    case 'VkInstanceCreateInfo':
      return { ...withoutLayers, pNext: [] };
    case 'VkDeviceCreateInfo': {
      // The recorder offers this extension on any driver.
      const names = ((value.ppEnabledExtensionNames ?? []) as string[]).filter(
        (name) => name !== 'VK_EXT_frame_boundary',
      );
      return { ...withoutLayers, enabledExtensionCount: names.length, ppEnabledExtensionNames: names };
    }
    case 'VkImageCreateInfo': {
      const transfers = VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK.VK_IMAGE_USAGE_TRANSFER_DST_BIT;
      return linkOf(value, 'VkImageSwapchainCreateInfoKHR')?.swapchain
        ? { usage: Number(value.usage) | transfers }
        : {};
    }
    case 'VkBindImageMemoryInfo': {
      const link = linkOf(value, 'VkBindImageMemorySwapchainInfoKHR');
      if (!link) return {};
      const memory: Code = invoke(
        'swapchainMemory',
        print.handle('VkSwapchainKHR', link.swapchain),
        print.value('u32', link.imageIndex),
      );
      return { memory: new Computed(memory), memoryOffset: 0 };
    }
    default:
      return {};
  }
}

/** A structure as an export passes it to the driver. */
export function adapted(print: ValuePrinter, type: string, given: Fields, translates: boolean): Fields {
  const value: Record<string, unknown> = { ...given };
  if (Array.isArray(value.pNext)) value.pNext = value.pNext.filter(({ $type }) => !DROPPED_LINKS.test($type));
  if (type in DROPPED_FLAGS) value.flags = BigInt(value.flags as number) & ~BigInt(DROPPED_FLAGS[type]);
  if (translates && type in MAY_HOLD_ADDRESSES)
    value[MAY_HOLD_ADDRESSES[type]] = withAddresses(print, value[MAY_HOLD_ADDRESSES[type]]);
  return { ...value, ...changesTo(print, type, given) };
}
