import type { Call } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { enumName } from '../../core/enum-name.js';
import { type HeapUsage, type MemoryLedger, type MemoryReader, Tally } from './memory-ledger.js';

const DEVICE_LOCAL = 1;

export class VulkanMemory implements MemoryReader {
  readonly names =
    /^(carbonDescribe(Device|Image)|vk(CreateDevice|(Allocate|Free)Memory|(Create|Destroy)(Buffer|Image)|SetDebugUtilsObjectNameEXT))$/;
  /** For each physical device and each device: the heap of each memory type. */
  readonly #heapsByType = new Map<number, Tally<HeapUsage>[]>();
  readonly #allocations = new Map<number, { heap: Tally<HeapUsage>; bytes: number }>();

  constructor(private readonly ledger: MemoryLedger) {}

  read(given: Call): void {
    const call = given as VulkanCall;
    if (call.result) return;
    const { ledger } = this;
    if (call.name === 'carbonDescribeDevice') this.#describe(call);
    else if (call.name === 'vkCreateDevice') {
      this.#heapsByType.set(call.args.pDevice ?? 0, this.#heapsByType.get(call.args.physicalDevice) ?? []);
    } else if (call.name === 'vkAllocateMemory') this.#allocate(call);
    else if (call.name === 'vkFreeMemory') {
      const allocation = this.#allocations.get(call.args.memory);
      allocation?.heap.change(-allocation.bytes);
      this.#allocations.delete(call.args.memory);
    } else if (call.name === 'vkCreateBuffer') {
      ledger.set('VkBuffer', call.args.pBuffer ?? 0, Number(call.args.pCreateInfo.size), '');
    } else if (call.name === 'vkCreateImage') {
      const { extent, format, mipLevels, arrayLayers } = call.args.pCreateInfo;
      const size = [extent.width, extent.height, ...(extent.depth > 1 ? [extent.depth] : [])].join('x');
      const parts = `${mipLevels > 1 ? `, ${mipLevels} levels` : ''}${arrayLayers > 1 ? `, ${arrayLayers} layers` : ''}`;
      ledger.set('VkImage', call.args.pImage ?? 0, 0, `${size} ${enumName(call, 'VkFormat', format)}${parts}`);
    } else if (call.name === 'carbonDescribeImage') {
      const image = ledger.get(call.args.image);
      if (image) ledger.set(image.type, image.id, Number(call.args.pMemoryRequirements.size), image.description);
    } else if (call.name === 'vkDestroyBuffer') ledger.remove(call.args.buffer);
    else if (call.name === 'vkDestroyImage') ledger.remove(call.args.image);
    else if (call.name === 'vkSetDebugUtilsObjectNameEXT') {
      ledger.label(call.args.pNameInfo.objectHandle, call.args.pNameInfo.pObjectName);
    }
  }

  #describe({ args: { physicalDevice, pMemoryProperties } }: VulkanCall<'carbonDescribeDevice'>): void {
    if (this.#heapsByType.has(physicalDevice)) return;
    const heaps = (pMemoryProperties.memoryHeaps ?? [])
      .slice(0, pMemoryProperties.memoryHeapCount)
      .map(({ size, flags }, index) => {
        const deviceLocal = (flags & DEVICE_LOCAL) !== 0;
        return new Tally({ physicalDevice, index, size: Number(size), deviceLocal, count: 0, peakBytes: 0 });
      });
    this.ledger.heaps.push(...heaps.map(({ usage }) => usage));
    this.#heapsByType.set(
      physicalDevice,
      (pMemoryProperties.memoryTypes ?? []).map(({ heapIndex }) => heaps[heapIndex]),
    );
  }

  #allocate({ args: { device, pAllocateInfo, pMemory } }: VulkanCall<'vkAllocateMemory'>): void {
    const heap = this.#heapsByType.get(device)?.[pAllocateInfo.memoryTypeIndex];
    if (!heap || !pMemory) return;
    const bytes = Number(pAllocateInfo.allocationSize);
    heap.usage.count++;
    heap.change(bytes);
    this.#allocations.set(pMemory, { heap, bytes });
  }
}
