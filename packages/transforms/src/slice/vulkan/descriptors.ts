import { VK, type VkCopyDescriptorSet, type VkWriteDescriptorSet } from '@pvrcbn/native-capture/vulkan';
import type { EffectTable } from './effect-table.js';
import { ImageView } from './image.js';
import { linkOf } from './link-of.js';
import { Buffer, BufferView } from './memory.js';
import { VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';
import { usableEntries } from './usable-descriptors.js';

export interface Descriptor {
  readonly type: number;
  /** Undefined in a null descriptor, or one that is only a sampler. */
  readonly target?: ImageView | Buffer | BufferView;
  readonly sampler?: VulkanObject;
  readonly layout?: number;
  readonly offset?: bigint;
  readonly range?: bigint;
}

export interface BindingLayout {
  readonly type: number;
  readonly count: number;
  readonly immutableSamplers: boolean;
  /** The place of its first dynamic offset among those of its set. */
  readonly firstDynamic: number;
}

/** One version of a binding. An inline uniform block has a number for each byte. */
export interface Binding {
  readonly layout: BindingLayout;
  readonly entries: (Descriptor | number | undefined)[];
  /** A step holds this version, so an update must copy it. */
  frozen: boolean;
}

export const isDynamic = (type: number): boolean =>
  type === VK.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type === VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;

export class SetLayout extends VulkanObject {
  /** In rising order. */
  bindings: ReadonlyMap<number, BindingLayout> = new Map();
  dynamicCount = 0;
}

export class PipelineLayout extends VulkanObject {
  sets: readonly (SetLayout | undefined)[] = [];
}

export class UpdateTemplate extends VulkanObject {
  bindPoint = 0;
}

/** The contents of a descriptor set, or of one that is pushed. */
export class DescriptorTable {
  readonly bindings = new Map<number, Binding>();

  constructor(readonly layout: SetLayout | undefined) {}

  write(state: VulkanState, write: VkWriteDescriptorSet): void {
    const type = write.descriptorType;
    const bytes = linkOf(write.pNext, 'VkWriteDescriptorSetInlineUniformBlock')?.pData;
    let at = 0;
    for (const [number, element, layout] of this.#slots(
      write.dstBinding,
      write.dstArrayElement,
      write.descriptorCount,
    )) {
      const [image, buffer] = [write.pImageInfo?.[at], write.pBufferInfo?.[at]];
      let entry: Descriptor | number | undefined = bytes?.[at];
      if (image) {
        const sampler = layout.immutableSamplers ? undefined : state.find(image.sampler, VulkanObject);
        entry = { type, sampler, target: state.find(image.imageView, ImageView), layout: image.imageLayout };
      } else if (buffer) {
        entry = { type, target: state.find(buffer.buffer, Buffer), offset: buffer.offset, range: buffer.range };
      } else if (write.pTexelBufferView) {
        entry = { type, target: state.find(write.pTexelBufferView[at], BufferView) };
      }
      this.#writable(number, layout).entries[element] = entry;
      at++;
    }
  }

  copy(
    source: DescriptorTable,
    { srcBinding, srcArrayElement, dstBinding, dstArrayElement, descriptorCount }: VkCopyDescriptorSet,
  ): void {
    const from = [...source.#slots(srcBinding, srcArrayElement, descriptorCount)];
    const entries = from.map(([number, element]) => source.bindings.get(number)?.entries[element]);
    for (const [at, [number, element, layout]] of [
      ...this.#slots(dstBinding, dstArrayElement, descriptorCount),
    ].entries()) {
      this.#writable(number, layout).entries[element] = entries[at];
    }
  }

  /** An update that runs past the end of a binding goes on in the next. */
  *#slots(first: number, firstElement: number, count: number): Iterable<[number, number, BindingLayout]> {
    const bindings = this.layout?.bindings ?? new Map<number, BindingLayout>();
    const own = bindings.get(first);
    let [element, left] = [firstElement, count];
    for (const [number, layout] of own && element + count <= own.count ? [[first, own] as const] : bindings) {
      if (number < first) continue;
      for (; element < layout.count && left > 0; left--) yield [number, element++, layout];
      element -= layout.count;
      if (!left) return;
    }
  }

  #writable(number: number, layout: BindingLayout): Binding {
    const old = this.bindings.get(number);
    if (old && !old.frozen) return old;
    const binding = { layout, entries: old?.entries.slice() ?? [], frozen: false };
    this.bindings.set(number, binding);
    return binding;
  }
}

export class DescriptorSet extends VulkanObject {
  declare table: DescriptorTable;
  /** When it last changed in a way that invalidates the command buffers which have it bound. */
  invalidatedAt = 0;
  /** Updates invalidate nothing. */
  updatable = false;

  override describe(): Record<string, unknown> {
    const now = this.tracker.tick();
    const entriesOf = (binding: Binding): unknown =>
      binding.layout.type === VK.VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
        ? Array.from(binding.entries, (byte) => byte ?? null)
        : new Map(
            usableEntries(binding, now).map(([at, entry]) => [
              at,
              { ...entry, target: entry.target?.id, sampler: entry.sampler?.id },
            ]),
          );
    const live = [...this.table.bindings].filter(
      ([, each]) => each.entries.some(Number.isInteger) || usableEntries(each, now).length,
    );
    return { ...super.describe(), bindings: new Map(live.map(([number, binding]) => [number, entriesOf(binding)])) };
  }

  override die(order: number): void {
    super.die(order);
    this.table = new DescriptorTable(undefined);
  }
}

function updated(state: VulkanState, id: number): DescriptorTable | undefined {
  const set = state.find(id, DescriptorSet);
  if (set && !set.updatable) set.invalidatedAt = state.tracker.tick();
  return set?.table;
}

const updatableLayouts = new WeakSet<SetLayout>();

export const DESCRIPTOR_EFFECTS: EffectTable<VulkanState> = {
  vkCreateDescriptorSetLayout({ pCreateInfo, pSetLayout }, state) {
    const layout = state.made(pSetLayout, SetLayout);
    const sorted = (pCreateInfo.pBindings ?? []).toSorted((a, b) => a.binding - b.binding);
    layout.bindings = new Map(
      sorted.map(({ binding, descriptorType: type, descriptorCount: count, pImmutableSamplers }) => {
        const firstDynamic = layout.dynamicCount;
        if (isDynamic(type)) layout.dynamicCount += count;
        return [binding, { type, count, firstDynamic, immutableSamplers: pImmutableSamplers !== null }];
      }),
    );
    const flags = linkOf(pCreateInfo.pNext, 'VkDescriptorSetLayoutBindingFlagsCreateInfo')?.pBindingFlags;
    if (flags?.some(Boolean)) updatableLayouts.add(layout);
  },
  vkCreatePipelineLayout({ pCreateInfo, pPipelineLayout }, state) {
    state.made(pPipelineLayout, PipelineLayout).sets = (pCreateInfo.pSetLayouts ?? []).map((id) =>
      state.find(id, SetLayout),
    );
  },
  vkCreateDescriptorUpdateTemplate({ pCreateInfo, pDescriptorUpdateTemplate }, state) {
    state.made(pDescriptorUpdateTemplate, UpdateTemplate).bindPoint = pCreateInfo.pipelineBindPoint;
  },
  vkAllocateDescriptorSets({ pAllocateInfo, pDescriptorSets }, state) {
    for (const [at, id] of (pDescriptorSets ?? []).entries()) {
      if (!id) continue;
      const [set, layout] = [state.made(id, DescriptorSet), state.find(pAllocateInfo.pSetLayouts?.[at], SetLayout)];
      set.table = new DescriptorTable(layout);
      set.updatable = !!layout && updatableLayouts.has(layout);
      state.find(pAllocateInfo.descriptorPool, VulkanObject)?.adopt(set);
    }
  },
  vkResetDescriptorPool: ({ descriptorPool }, state, call) =>
    state.lifetimes.destroyChildren(state.find(descriptorPool, VulkanObject), call),
  vkUpdateDescriptorSets({ pDescriptorWrites, pDescriptorCopies }, state) {
    for (const write of pDescriptorWrites ?? []) updated(state, write.dstSet)?.write(state, write);
    for (const copy of pDescriptorCopies ?? []) {
      const source = state.find(copy.srcSet, DescriptorSet);
      if (source) updated(state, copy.dstSet)?.copy(source.table, copy);
    }
  },
  vkUpdateDescriptorSetWithTemplate({ descriptorSet, pData }, state) {
    for (const write of pData ?? []) updated(state, descriptorSet)?.write(state, write);
  },
};
