import type { Buffer } from './buffers.js';
import type { CommandBuffer } from './command-buffer.js';
import type { Arguments, Variable } from './encode-call.js';
import type { ImageView } from './images.js';
import { CONSTANTS, layoutsFor } from './pipelines.js';
import { reserved, VulkanObject, type World } from './world.js';

const TYPES =
  'STORAGE_BUFFER STORAGE_BUFFER_DYNAMIC UNIFORM_BUFFER UNIFORM_TEXEL_BUFFER COMBINED_IMAGE_SAMPLER STORAGE_IMAGE';

export interface Descriptor {
  readonly type: string;
  /** Its members of a VkWriteDescriptorSet. */
  readonly write: Arguments;
  readonly needs: VulkanObject[];
  readonly buffer?: Buffer;
  readonly dynamicOffset?: number;
  readonly view?: ImageView;
  readonly layout?: string;
}

class Sampler extends VulkanObject {}
class DescriptorPool extends VulkanObject {}

/** By default, of a random part of the buffer that has at least 16 words. */
export function bufferDescriptor(
  buffer: Buffer,
  type = 'STORAGE_BUFFER',
  part?: [offset: number, size: number],
): Descriptor {
  const { world } = buffer;
  const [first, count] = type === 'UNIFORM_BUFFER' ? [0, 4] : world.dice.span(buffer.size / 64);
  const [start, range] = part ?? [64 * first, 64 * count];
  if (type === 'UNIFORM_TEXEL_BUFFER') {
    const view = new VulkanObject(world, 'BufferView').create(
      { buffer, format: 'R32_UINT', offset: buffer.base + start, range },
      buffer,
    );
    return { type, buffer, needs: [view], write: { pTexelBufferView: [view] } };
  }
  const dynamicOffset = type.endsWith('DYNAMIC') ? start : undefined;
  const offset = buffer.base + start - (dynamicOffset ?? 0);
  return { type, buffer, dynamicOffset, needs: [buffer], write: { pBufferInfo: [{ buffer, offset, range }] } };
}

export function imageDescriptor(view: ImageView): Descriptor {
  const { world } = view;
  if (view.usage === 'STORAGE') {
    return {
      type: 'STORAGE_IMAGE',
      view,
      layout: 'GENERAL',
      needs: [view],
      write: { pImageInfo: [{ imageView: view, imageLayout: 'GENERAL' }] },
    };
  }
  const sampler = world.any(Sampler) ?? new Sampler(world, 'Sampler').create({ maxLod: 8 });
  const layout = world.dice.oneIn(4) ? 'GENERAL' : 'SHADER_READ_ONLY_OPTIMAL';
  const write = { pImageInfo: [{ sampler, imageView: view, imageLayout: layout }] };
  return { type: 'COMBINED_IMAGE_SAMPLER', view, layout, needs: [view, sampler], write };
}

export function resetDescriptorPool(world: World): void {
  const [descriptorPool] = world.living(DescriptorPool);
  for (const set of world.living(DescriptorSet)) {
    world.release(set);
    set.alive = false;
  }
  if (descriptorPool) world.vk('vkResetDescriptorPool', { descriptorPool });
}

/** A set for one shader, with a descriptor for each binding. Those that have gone stale leave it unusable. */
export class DescriptorSet extends VulkanObject {
  readonly #pool: DescriptorPool;

  constructor(
    world: World,
    readonly shader: string,
    readonly descriptors: Descriptor[],
  ) {
    const pPoolSizes = TYPES.split(' ').map((type) => ({ type, descriptorCount: 1000 }));
    const pool =
      world.living(DescriptorPool)[0] ??
      reserved(
        new DescriptorPool(world, 'DescriptorPool').create({ flags: 'FREE_DESCRIPTOR_SET', maxSets: 500, pPoolSizes }),
      );
    super(world, 'DescriptorSet');
    this.#pool = pool;
    const pAllocateInfo = { descriptorPool: pool, pSetLayouts: [this.#layouts.setLayout] };
    world.vk('vkAllocateDescriptorSets', { pAllocateInfo, pDescriptorSets: [this] });
    this.write(new Map(descriptors.entries()));
  }

  get layout(): Variable {
    return this.#layouts.layout;
  }

  write(changes: Map<number, Descriptor>): void {
    const pDescriptorWrites = [...changes].map(([dstBinding, { type, write }]) => ({
      dstSet: this,
      dstBinding,
      descriptorType: type,
      ...write,
    }));
    this.world.vk('vkUpdateDescriptorSets', { pDescriptorWrites });
    for (const [binding, descriptor] of changes) this.#set(binding, descriptor);
  }

  copy(binding: number, source: DescriptorSet): void {
    const copy = { srcSet: source, srcBinding: binding, dstSet: this, dstBinding: binding, descriptorCount: 1 };
    this.world.vk('vkUpdateDescriptorSets', { pDescriptorCopies: [copy] });
    this.#set(binding, source.descriptors[binding]);
  }

  /** Moves its images to their layouts. This must come before a pass begins. */
  prepare(commands: CommandBuffer): void {
    for (const { view, layout = '' } of this.descriptors) {
      const range = view && { ...view.range, aspectMask: view.image.aspectNames };
      if (range)
        commands.transition(
          view.image,
          view.image.subresources(range).map((index) => [index, layout]),
        );
    }
  }

  /** Binds it, and pushes the constants that follow the seed. */
  bind(commands: CommandBuffer, pipelineBindPoint: string, constants: unknown[]): void {
    const { layout } = this;
    const pDynamicOffsets = this.descriptors.flatMap(({ dynamicOffset }) => dynamicOffset ?? []);
    commands.emit('vkCmdBindDescriptorSets', { pipelineBindPoint, layout, pDescriptorSets: [this], pDynamicOffsets });
    commands.emit('vkCmdPushConstants', {
      layout,
      ...CONSTANTS,
      pValues: [this.world.dice.word(), ...constants, 0, 0, 0, 0, 0, 0],
    });
  }

  override emitDestroy(): void {
    this.world.vk('vkFreeDescriptorSets', { descriptorPool: this.#pool, pDescriptorSets: [this] });
  }

  get #layouts() {
    return layoutsFor(
      this.world,
      this.descriptors.map(({ type }) => type),
    );
  }

  #set(binding: number, descriptor: Descriptor): void {
    this.descriptors[binding] = descriptor;
    this.needs = this.descriptors.flatMap(({ needs }) => needs);
  }
}
