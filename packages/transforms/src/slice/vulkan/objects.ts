import type { Call } from '@pvrcbn/format';
import { type Commands, VK, type VkDeviceCreateInfo } from '@pvrcbn/native-capture/vulkan';
import type { StateTracker } from '../state-tracker.js';
import { TrackedObject } from '../tracked-object.js';
import { RetiredAddresses } from './retired-addresses.js';

/** Types whose objects no call changes. */
const IMMUTABLE =
  /^Vk(Instance|PhysicalDevice|Device|Queue|SurfaceKHR|Display\w+|Debug\w+|ShaderModule|PipelineCache|PipelineLayout|RenderPass|Sampler\w*|DescriptorSetLayout|DescriptorUpdateTemplate|IndirectCommandsLayoutEXT)$/;

export class VulkanObject extends TrackedObject {
  /** It dies with this one. */
  parent: VulkanObject | undefined;
  children: Set<VulkanObject> | undefined;
  /** Once one of these dies it is an orphan: it can only be destroyed. */
  readonly restsOn: VulkanObject[] = [];

  constructor(
    protected readonly tracker: StateTracker,
    type: string,
    id: number,
  ) {
    super(tracker, 'vulkan', type, id);
  }

  get device(): Device {
    return (this.parent as VulkanObject).device;
  }

  override get stable(): boolean {
    return IMMUTABLE.test(this.type);
  }

  override usableAt(order: number): boolean {
    return super.usableAt(order) && this.restsOn.every((other) => other.usableAt(order));
  }

  adopt(child: VulkanObject): void {
    child.parent?.children?.delete(child);
    child.parent = this;
    this.children ??= new Set();
    this.children.add(child);
  }

  override die(order: number): void {
    super.die(order);
    this.parent?.children?.delete(this);
  }
}

/** Without such memory, transient usage changes nothing, so an image can trade it for transfer usage. */
export const allocatesLazily = ({ pMemoryProperties: memory }: Commands['carbonDescribeDevice']['args']): boolean =>
  (memory.memoryTypes ?? []).some(({ propertyFlags }) => propertyFlags & VK.VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT);

export class PhysicalDevice extends VulkanObject {
  description: Commands['carbonDescribeDevice']['args'] | undefined;
}

export class Queue extends VulkanObject {
  family = 0;
  /** The calls that began its open debug labels: those on the queue itself, and those in command buffers. */
  readonly labels = { own: [] as Call[], commands: [] as Call[] };

  get draws(): boolean {
    const flags = this.device.description?.pQueueFamilies?.[this.family]?.queueFlags ?? 0;
    return (flags & VK.VK_QUEUE_GRAPHICS_BIT) !== 0;
  }
}

export class Device extends VulkanObject {
  declare info: VkDeviceCreateInfo;
  description: PhysicalDevice['description'];
  readonly queues: Queue[] = [];
  readonly retiredAddresses = new RetiredAddresses();
  /** The memory types that are known to take buffers. */
  readonly bufferTypes = new Set<number>();

  override get device(): Device {
    return this;
  }

  /** The first memory type that has these properties, or failing that the first of all. */
  memoryTypeWith(properties: number): number {
    const types = this.description?.pMemoryProperties.memoryTypes ?? [];
    return Math.max(
      0,
      types.findIndex(({ propertyFlags }) => (propertyFlags & properties) === properties),
    );
  }

  /** The most able queue that the program has asked for. */
  get mainQueue(): Queue | undefined {
    const ability = ({ family }: Queue): number => {
      const flags = this.description?.pQueueFamilies?.[family]?.queueFlags ?? 0;
      return [1, 2, 4].findIndex((bit) => flags & bit) >>> 0;
    };
    return this.queues.toSorted((a, b) => ability(a) - ability(b))[0];
  }
}
