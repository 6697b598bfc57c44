import type { Call } from '@pvrcbn/format';
import { apiInC } from '@pvrcbn/native-capture/internal/cpp';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { VK, type VkWriteDescriptorSet, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachOutput } from '../../core/handles.js';
import { rangesOfRuns } from '../../core/packed-runs.js';
import { assign, type Code, invoke, run, statement, wrap } from './code.js';
import { asComment, byCase, type Cases, type Dialect } from './dialect.js';
import { integerLiteral, quoted } from './literals.js';
import { Computed, type Destination, type Fields, ValuePrinter } from './value-printer.js';
import { PassingStates } from './vulkan-passing-states.js';
import { VulkanPictures } from './vulkan-pictures.js';
import { presentingCases } from './vulkan-presenting.js';
import { adapted, linkOf, MAY_HOLD_ADDRESSES, withAddresses } from './vulkan-structures.js';
import { waitingCases } from './vulkan-waits.js';

const PASSIVE = new Set(internalFacts.passive);
/** The player takes note of these only to adapt to another device. */
const UNNEEDED = /^(carbonDescribeImage|vkGetImageSubresourceLayout2?)$/;
/** They do part of their work even when they fail. */
const PARTIAL = /^vkQueuePresentKHR$|^vkCreate(\w+Pipelines|ShadersEXT)$/;
/** The driver has no such object in an export. */
const UNREAL = /^Vk(PhysicalDevice|SurfaceKHR|SwapchainKHR|Display|Debug)/;

export class VulkanDialect implements Dialect {
  readonly inC = apiInC('vulkan');
  readonly #print: ValuePrinter;
  readonly #pictures: VulkanPictures;
  readonly #cases: Cases<VulkanCall>;
  /** By id, for the calls that name an object of any type. */
  readonly #types = new Map<unknown, string>();
  /** The properties of each memory type, by physical device and by device. */
  readonly #memoryTypes = new Map<number, readonly number[]>();
  readonly #bufferSizes = new Map<number, bigint>();
  readonly #addressed = new Set<number>();
  readonly #bindPoints = new Map<number, number>();
  readonly #states = new PassingStates();
  /** The usage that the program gave each swapchain and its images, to which an export adds. */
  readonly #presentedUsage = new Map<number, number>();
  #imageless = false;
  #instance = 0;

  constructor(destination: Destination) {
    const adapt = (type: string, value: Fields): Fields => adapted(this.#print, type, value, this.#addressed.size > 0);
    const special = (type: string, id: unknown): Code | undefined =>
      type === 'VkObject' ? `uint64_t(${this.#print.handle(this.#types.get(id) ?? 'VkDevice', id)})` : undefined;
    this.#print = new ValuePrinter({ schema: vulkan.schema, inC: this.inC, adapt, special }, destination);
    this.#pictures = new VulkanPictures(this.#print, destination);
    this.#cases = {
      ...this.#pictures.cases,
      ...this.#deviceCases(),
      ...this.#memoryCases(),
      ...this.#templateCases(),
      ...presentingCases(this.#print),
      ...waitingCases(this.#print, this.#states),
    };
  }

  write(given: Call): string[] {
    const call = given as VulkanCall;
    const canonical = vulkan.canonical(call.name);
    forEachOutput(call, (id, type) => void (vulkan.schema.type(type) && this.#types.set(id, type)));
    if (given.signature.result === 'VkResult' && Number(call.result) < 0 && !PARTIAL.test(canonical)) return [];
    if (PASSIVE.has(canonical) || UNNEEDED.test(canonical) || this.#namesUnreal(given.args)) return asComment(call);
    this.#pictures.observe(call);
    this.#states.note(call);
    this.#noteUsage(call);
    const member = this.#addressed.size ? MAY_HOLD_ADDRESSES[canonical] : undefined;
    return (
      byCase(this.#cases, canonical, call) ?? [
        this.#plain(call, member ? { [member]: withAddresses(this.#print, given.args[member]) } : {}),
      ]
    );
  }

  #noteUsage(call: VulkanCall): void {
    if (call.name === 'vkCreateDevice') {
      this.#imageless ||= call.args.pCreateInfo.pNext.some((link) => (link as Fields).imagelessFramebuffer);
    } else if (call.name === 'vkCreateSwapchainKHR') {
      this.#presentedUsage.set(call.args.pSwapchain ?? 0, call.args.pCreateInfo.imageUsage);
    } else if (call.name === 'vkGetSwapchainImagesKHR') {
      const usage = this.#presentedUsage.get(call.args.swapchain) ?? 0;
      for (const image of call.args.pSwapchainImages ?? []) this.#presentedUsage.set(image, usage);
    }
  }

  #namesUnreal(args: Fields): boolean {
    const { objectHandle } = (args.pNameInfo ?? args.pTagInfo ?? args) as Fields;
    return objectHandle !== undefined && UNREAL.test(this.#types.get(objectHandle) ?? 'VkDebug');
  }

  #plain(call: Call, changes: Fields = {}): string {
    const expression = this.#print.call(call, vulkan.canonical(call.name), changes);
    return statement(
      call.signature.result === 'VkResult' && Number(call.result) >= 0 ? wrap('check(', expression, ')') : expression,
    );
  }

  /** A call to a support function with some of the call's own arguments. */
  #support(name: string, call: Call, ...parameters: string[]): Code {
    return invoke(name, ...parameters.map((parameter) => this.#print.argument(call, parameter)));
  }

  #deviceCases(): Cases<VulkanCall> {
    const print = this.#print;
    return {
      vkCreateInstance: (call) => {
        this.#instance = call.args.pInstance ?? 0;
        return assign(print.handle('VkInstance', this.#instance), this.#support('createInstance', call, 'pCreateInfo'));
      },
      vkDestroyInstance: (call) => statement(this.#support('destroyInstance', call, 'instance')),
      carbonDescribeDevice: ({ args }) => {
        const { deviceName, vendorID, deviceType } = args.pProperties;
        this.#memoryTypes.set(
          args.physicalDevice,
          (args.pMemoryProperties.memoryTypes ?? []).map(({ propertyFlags }) => propertyFlags),
        );
        const found = invoke(
          'findDevice',
          print.handle('VkInstance', args.instance),
          quoted(deviceName),
          integerLiteral(vendorID),
          print.value('VkPhysicalDeviceType', deviceType),
        );
        return assign(print.handle('VkPhysicalDevice', args.physicalDevice), found);
      },
      vkCreateDevice: (call) => {
        const { physicalDevice, pDevice } = call.args;
        const described = this.#memoryTypes.get(physicalDevice);
        const physical = described
          ? print.argument(call, 'physicalDevice')
          : `findDevice(${print.handle('VkInstance', this.#instance)}, "", 0, 0)`;
        if (described) this.#memoryTypes.set(pDevice ?? 0, described);
        return assign(
          print.handle('VkDevice', pDevice),
          invoke('createDevice', physical, print.argument(call, 'pCreateInfo')),
        );
      },
      vkDestroyDevice: (call) => statement(this.#support('destroyDevice', call, 'device')),
      vkGetDeviceQueue: (call) =>
        !call.args.pQueue
          ? []
          : assign(
              print.handle('VkQueue', call.args.pQueue),
              this.#support('getQueue', call, 'device', 'queueFamilyIndex', 'queueIndex'),
            ),
      vkGetDeviceQueue2: ({ args: { device, pQueue, pQueueInfo: info } }) => {
        if (!pQueue) return [];
        const numbers = [info.queueFamilyIndex, info.queueIndex, info.flags].map(integerLiteral);
        return assign(
          print.handle('VkQueue', pQueue),
          invoke('getQueue', print.handle('VkDevice', device), ...numbers),
        );
      },
    };
  }

  #memoryCases(): Cases<VulkanCall> {
    const print = this.#print;
    return {
      vkAllocateMemory: (call) => {
        const { device, pAllocateInfo: info, pMemory } = call.args;
        // Some drivers answer a size of 0 with success and no memory.
        if (!pMemory) return asComment(call);
        const types = this.#memoryTypes.get(device);
        const flags = types?.[types.length === 1 ? 0 : info.memoryTypeIndex];
        const owner = print.argument(call, 'device');
        const type = () =>
          invoke(
            'memoryType',
            owner,
            integerLiteral(info.memoryTypeIndex),
            print.value('VkMemoryPropertyFlagBits', flags),
          );
        const chosen = flags === undefined ? info : { ...info, memoryTypeIndex: new Computed(type()) };
        return assign(
          print.handle('VkDeviceMemory', pMemory),
          invoke('allocateMemory', owner, print.argument(call, 'pAllocateInfo', chosen)),
        );
      },
      vkFreeMemory: (call) => statement(this.#support('freeMemory', call, 'device', 'memory')),
      carbonWriteMemory: (call) => {
        const { offset, runs, data } = call.args;
        const ranges = rangesOfRuns(Number(offset), runs, data?.size ?? 0);
        return run(
          'writeMemory',
          print.argument(call, 'memory'),
          ...print.runs(ranges.map(({ begin, end }) => [begin, end - begin])),
          print.argument(call, 'data'),
        );
      },
      carbonReadMemory: (call) => statement(this.#support('readMemory', call, 'memory', 'offset', 'size', 'hash')),
      vkCopyImageToMemory: (call) => {
        const info = call.args.pCopyImageToMemoryInfo;
        const pRegions = info.pRegions?.map((region, at) => ({
          ...region,
          pHostPointer: new Computed(`hostCopy(${at}, ${integerLiteral(region.pHostPointer)})`),
        }));
        return this.#plain(call, { pCopyImageToMemoryInfo: { ...info, pRegions } });
      },
      carbonReadHostCopy: (call) => statement(this.#support('readHostCopy', call, 'region', 'hash')),
      vkBindBufferMemory: (call) => (call.args.memory ? this.#plain(call) : asComment(call)),
      vkCreateImageView: (call) => {
        // An imageless framebuffer states the exact usage of its views.
        const info = call.args.pCreateInfo;
        const usage = this.#imageless && this.#presentedUsage.get(info.image);
        if (!usage || linkOf(info, 'VkImageViewUsageCreateInfo')) return this.#plain(call);
        const link = {
          $type: 'VkImageViewUsageCreateInfo',
          usage,
        };
        return this.#plain(call, { pCreateInfo: { ...info, pNext: [...info.pNext, link] } });
      },
      vkCreateBuffer: (call) => {
        this.#bufferSizes.set(call.args.pBuffer ?? 0, call.args.pCreateInfo.size);
        return this.#plain(call);
      },
      vkGetBufferDeviceAddress: (call) => {
        const { buffer } = call.args.pInfo;
        if (this.#addressed.has(buffer)) return [];
        this.#addressed.add(buffer);
        const numbers = [this.#bufferSizes.get(buffer) ?? 0, call.result].map(integerLiteral);
        return run(
          'noteAddress',
          print.handle('VkBuffer', buffer),
          ...numbers,
          print.call(call, 'vkGetBufferDeviceAddress'),
        );
      },
      vkDestroyBuffer: (call) => {
        this.#bufferSizes.delete(call.args.buffer);
        return [
          ...(this.#addressed.delete(call.args.buffer)
            ? [statement(this.#support('forgetAddress', call, 'buffer'))]
            : []),
          this.#plain(call),
        ];
      },
    };
  }

  /** A trace holds a template's data as writes, which read better too. */
  #templateCases(): Cases<VulkanCall> {
    const print = this.#print;
    const writes = (list: readonly VkWriteDescriptorSet[] | null, dstSet: number): Code[] => {
      const kept = (list ?? []).filter(({ descriptorCount }) => descriptorCount).map((write) => ({ ...write, dstSet }));
      return [`${kept.length}`, print.value({ array: 'VkWriteDescriptorSet' }, kept)];
    };
    const push = (
      call: Call,
      info: {
        descriptorUpdateTemplate: number;
        layout: number;
        set: number;
        pData: readonly VkWriteDescriptorSet[] | null;
      },
    ): string =>
      run(
        call.name.replace(/WithTemplate2?/, ''),
        print.argument(call, 'commandBuffer'),
        print.value(
          'VkPipelineBindPoint',
          this.#bindPoints.get(info.descriptorUpdateTemplate) ?? VK.VK_PIPELINE_BIND_POINT_GRAPHICS,
        ),
        print.handle('VkPipelineLayout', info.layout),
        integerLiteral(info.set),
        ...writes(info.pData, 0),
      );
    return {
      vkCreateDescriptorUpdateTemplate: (call) => {
        this.#bindPoints.set(call.args.pDescriptorUpdateTemplate ?? 0, call.args.pCreateInfo.pipelineBindPoint);
        return this.#plain(call);
      },
      vkUpdateDescriptorSetWithTemplate: (call) =>
        run(
          'vkUpdateDescriptorSets',
          print.argument(call, 'device'),
          ...writes(call.args.pData, call.args.descriptorSet),
          '0',
          'nullptr',
        ),
      vkCmdPushDescriptorSetWithTemplate: (call) => push(call, call.args),
      vkCmdPushDescriptorSetWithTemplate2: (call) => push(call, call.args.pPushDescriptorSetWithTemplateInfo),
    };
  }
}
