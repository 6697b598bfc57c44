import type { VkCopyDescriptorSet, VkWriteDescriptorSet, VulkanCall } from '@pvrcbn/native-capture/vulkan';

export interface Descriptor {
  readonly type: number;
  /** An image view, a buffer or a buffer view. It is 0 for a lone sampler. */
  readonly resource: number;
  readonly sampler: number;
}

interface LayoutBinding {
  readonly binding: number;
  readonly count: number;
  readonly immutableSamplers: readonly number[] | null;
}

/** In rising order of binding. */
export type SetLayout = readonly LayoutBinding[];

/** The descriptors that a call updates or pushes. `call` has its canonical name. */
export function descriptorWrites(call: VulkanCall): readonly VkWriteDescriptorSet[] {
  switch (call.name) {
    case 'vkUpdateDescriptorSets':
    case 'vkCmdPushDescriptorSet':
      return call.args.pDescriptorWrites ?? [];
    case 'vkUpdateDescriptorSetWithTemplate':
    case 'vkCmdPushDescriptorSetWithTemplate':
      return call.args.pData ?? [];
    case 'vkCmdPushDescriptorSet2':
      return call.args.pPushDescriptorSetInfo.pDescriptorWrites ?? [];
    case 'vkCmdPushDescriptorSetWithTemplate2':
      return call.args.pPushDescriptorSetWithTemplateInfo.pData ?? [];
    default:
      return [];
  }
}

/** The contents of a descriptor set, or the descriptors that have been pushed in its place. */
export class DescriptorTable {
  /** By binding, then by element. */
  readonly bindings = new Map<number, Map<number, Descriptor>>();

  constructor(readonly layout: SetLayout | undefined) {}

  write({ dstBinding, dstArrayElement, descriptorType: type, ...infos }: VkWriteDescriptorSet): void {
    const descriptors =
      infos.pImageInfo?.map(({ imageView, sampler }) => ({ type, resource: imageView, sampler })) ??
      (infos.pBufferInfo?.map(({ buffer }) => buffer) ?? infos.pTexelBufferView ?? []).map((resource) => ({
        type,
        resource,
        sampler: 0,
      }));
    for (const [at, descriptor] of descriptors.entries()) this.#set(dstBinding, dstArrayElement + at, descriptor);
  }

  copy(from: DescriptorTable, copy: VkCopyDescriptorSet): void {
    const { srcBinding, srcArrayElement, dstBinding, dstArrayElement, descriptorCount } = copy;
    const copied: [number, Descriptor][] = [];
    let start = -srcArrayElement;
    for (const { binding, count } of from.#bindingsFrom(srcBinding)) {
      if (start >= descriptorCount) break;
      const held = from.bindings.get(binding) ?? new Map<number, Descriptor>();
      const [first, end] = [Math.max(0, -start), Math.min(count, descriptorCount - start)];
      // A damaged trace may copy billions, so the loop is over the fewer of the copied and the written.
      const elements =
        end - first < held.size ? Array.from({ length: end - first }, (_, at) => first + at) : held.keys();
      for (const element of elements) {
        const descriptor = held.get(element);
        if (descriptor && element >= first && element < end) copied.push([start + element, descriptor]);
      }
      start += count;
    }
    for (const [at, descriptor] of copied) this.#set(dstBinding, dstArrayElement + at, descriptor);
  }

  #bindingsFrom(first: number): SetLayout {
    const unknown = { binding: first, count: Number.POSITIVE_INFINITY, immutableSamplers: null };
    return this.layout?.filter(({ binding }) => binding >= first) ?? [unknown];
  }

  /** An element past the end of its binding lies in the next. */
  #set(first: number, index: number, descriptor: Descriptor): void {
    let element = index;
    for (const { binding, count, immutableSamplers } of this.layout ?? this.#bindingsFrom(first)) {
      if (binding < first) continue;
      if (element >= count) {
        element -= count;
        continue;
      }
      const held = this.bindings.get(binding) ?? new Map<number, Descriptor>();
      held.set(element, immutableSamplers ? { ...descriptor, sampler: immutableSamplers[element] } : descriptor);
      this.bindings.set(binding, held);
      return;
    }
  }
}

/** Follows descriptor sets, and the layouts and templates that say how they are written. */
export class Descriptors {
  readonly sets = new Map<number, DescriptorTable>();
  /** The `VkPipelineBindPoint` of each update template. */
  readonly templateBindPoints = new Map<number, number>();
  readonly #setLayouts = new Map<number, SetLayout>();
  readonly #pipelineLayouts = new Map<number, readonly (SetLayout | undefined)[]>();

  layoutOfSet(pipelineLayout: number, set: number): SetLayout | undefined {
    return this.#pipelineLayouts.get(pipelineLayout)?.[set];
  }

  /** A command buffer may still run with a pipeline layout or a template that has been destroyed, so those stay. */
  forget(id: number): void {
    this.sets.delete(id);
    this.#setLayouts.delete(id);
  }

  /** `call` has its canonical name. */
  observe(call: VulkanCall): void {
    switch (call.name) {
      case 'vkCreateDescriptorSetLayout': {
        const bindings = (call.args.pCreateInfo.pBindings ?? []).map((each) => ({
          binding: each.binding,
          count: each.descriptorCount,
          immutableSamplers: each.pImmutableSamplers,
        }));
        this.#setLayouts.set(
          call.args.pSetLayout ?? 0,
          bindings.sort((a, b) => a.binding - b.binding),
        );
        break;
      }
      case 'vkCreatePipelineLayout':
        this.#pipelineLayouts.set(
          call.args.pPipelineLayout ?? 0,
          call.args.pCreateInfo.pSetLayouts?.map((id) => this.#setLayouts.get(id)) ?? [],
        );
        break;
      case 'vkCreateDescriptorUpdateTemplate':
        this.templateBindPoints.set(call.args.pDescriptorUpdateTemplate ?? 0, call.args.pCreateInfo.pipelineBindPoint);
        break;
      case 'vkAllocateDescriptorSets':
        for (const [at, set] of call.args.pDescriptorSets?.entries() ?? []) {
          if (set)
            this.sets.set(
              set,
              new DescriptorTable(this.#setLayouts.get(call.args.pAllocateInfo.pSetLayouts?.[at] ?? 0)),
            );
        }
        break;
      case 'vkUpdateDescriptorSetWithTemplate':
        for (const write of call.args.pData ?? []) this.sets.get(call.args.descriptorSet)?.write(write);
        break;
      case 'vkUpdateDescriptorSets':
        for (const write of call.args.pDescriptorWrites ?? []) this.sets.get(write.dstSet)?.write(write);
        for (const copy of call.args.pDescriptorCopies ?? []) {
          const from = this.sets.get(copy.srcSet);
          if (from) this.sets.get(copy.dstSet)?.copy(from, copy);
        }
        break;
    }
  }
}
