import type { Call, Input } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { type Commands, VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Device } from './objects.js';

/** By type, the parameter in which its creating command returns it. */
const OUTPUTS = {
  Buffer: 'pBuffer',
  Image: 'pImage',
  ImageView: 'pView',
  ShaderModule: 'pShaderModule',
  DescriptorSetLayout: 'pSetLayout',
  DescriptorPool: 'pDescriptorPool',
  PipelineLayout: 'pPipelineLayout',
  RenderPass: 'pRenderPass',
  Framebuffer: 'pFramebuffer',
} as const;

type InfoOf<Type extends keyof typeof OUTPUTS> = Input<Commands[`vkCreate${Type}`]['args']['pCreateInfo']>;

/** Objects that added commands need for a moment. It gathers the calls that create them, and those that destroy them. */
export class OwnObjects {
  readonly #creations: Call[] = [];
  readonly #destructions: Call[] = [];
  readonly #shared = new Map<string, number>();

  constructor(
    readonly device: Device,
    readonly freshId: () => number,
  ) {}

  create<Type extends keyof typeof OUTPUTS>(type: Type, pCreateInfo: InfoOf<Type>): number {
    const id = this.own(`vkDestroy${type}`);
    this.add(
      vulkan.create(`vkCreate${type}` as keyof Commands, { device: this.device.id, pCreateInfo, [OUTPUTS[type]]: id }),
    );
    return id;
  }

  /** The id for an object that `destroyer` is to destroy. */
  own(destroyer: keyof Commands): number {
    const id = this.freshId();
    const args = { device: this.device.id, [internalFacts.destroyed[destroyer]]: id };
    this.#destructions.push(vulkan.create(destroyer, args));
    return id;
  }

  /** For a call that must come before the next command. */
  add(call: Call): void {
    this.#creations.push(call);
  }

  /** Makes an object only once for each key. */
  shared(key: string, make: () => number): number {
    const id = this.#shared.get(key) ?? make();
    this.#shared.set(key, id);
    return id;
  }

  /** Device-local. Where it does not suit its resource, the player finds memory that does. */
  allocate(allocationSize: number): number {
    const memoryTypeIndex = this.device.memoryTypeWith(VK.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    const [pMemory, pAllocateInfo] = [this.own('vkFreeMemory'), { allocationSize, memoryTypeIndex }];
    this.add(vulkan.create('vkAllocateMemory', { device: this.device.id, pAllocateInfo, pMemory }));
    return pMemory;
  }

  buffer(size: number, usage: number, memory: number, memoryOffset = 0): number {
    const buffer = this.create('Buffer', { size, usage });
    this.add(vulkan.create('vkBindBufferMemory', { device: this.device.id, buffer, memory, memoryOffset }));
    return buffer;
  }

  takeCreations(): Call[] {
    return this.#creations.splice(0);
  }

  takeDestructions(): Call[] {
    this.#shared.clear();
    return this.#destructions.splice(0).reverse();
  }
}
