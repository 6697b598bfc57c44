import type { Call } from '@pvrcbn/format';
import type { VkWriteDescriptorSet, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { canonical } from './canonical.js';

export interface Descriptor {
  readonly binding: number;
  readonly element: number;
  readonly type: number;
  /** An image view, a buffer or a buffer view. */
  readonly resource: number;
}

/** By `binding.element`. */
export type DescriptorSet = Map<string, Descriptor>;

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

/** The size of each binding, in rising order of binding. */
type Layout = readonly (readonly [binding: number, count: number])[];

/** The places of `count` descriptors in a row. Those that overflow a binding go on into the next. */
function places(layout: Layout | undefined, first: number, start: number, count: number): [number, number][] {
  const found: [number, number][] = [];
  let element = start;
  for (const [binding, size] of layout ?? [[first, start + count]]) {
    if (binding < first) continue;
    for (; element < size && found.length < count; element++) found.push([binding, element]);
    element = Math.max(0, element - size);
  }
  return found;
}

export function applyWrite(set: DescriptorSet, write: VkWriteDescriptorSet, layout?: Layout): void {
  const resources =
    write.pImageInfo?.map(({ imageView }) => imageView) ??
    write.pBufferInfo?.map(({ buffer }) => buffer) ??
    write.pTexelBufferView ??
    [];
  for (const [at, [binding, element]] of places(
    layout,
    write.dstBinding,
    write.dstArrayElement,
    resources.length,
  ).entries()) {
    set.set(`${binding}.${element}`, { binding, element, type: write.descriptorType, resource: resources[at] });
  }
}

/** Follows which resources each descriptor set holds. */
export class Descriptors {
  readonly #layouts = new Map<number, Layout>();
  readonly #sets = new Map<number, { pool: number; layout?: Layout; held: DescriptorSet }>();

  contents(set: number): DescriptorSet {
    return this.#sets.get(set)?.held ?? new Map();
  }

  observe(given: Call): void {
    if (!given.name.includes('Descriptor') || given.name.startsWith('vkCmd')) return;
    const call = canonical(given);
    for (const write of descriptorWrites(call)) {
      const set = this.#sets.get(
        call.name === 'vkUpdateDescriptorSetWithTemplate' ? call.args.descriptorSet : write.dstSet,
      );
      if (set) applyWrite(set.held, write, set.layout);
    }
    if (call.name === 'vkUpdateDescriptorSets') {
      for (const copy of call.args.pDescriptorCopies ?? []) {
        const [from, to] = [this.#sets.get(copy.srcSet), this.#sets.get(copy.dstSet)];
        const sources = places(from?.layout, copy.srcBinding, copy.srcArrayElement, copy.descriptorCount);
        for (const [at, [binding, element]] of places(
          to?.layout,
          copy.dstBinding,
          copy.dstArrayElement,
          sources.length,
        ).entries()) {
          const copied = from?.held.get(sources[at].join('.'));
          if (copied) to?.held.set(`${binding}.${element}`, { ...copied, binding, element });
        }
      }
    } else if (call.name === 'vkCreateDescriptorSetLayout') {
      const sizes = call.args.pCreateInfo.pBindings?.map((each) => [each.binding, each.descriptorCount] as const) ?? [];
      this.#layouts.set(
        call.args.pSetLayout ?? 0,
        sizes.sort((a, b) => a[0] - b[0]),
      );
    } else if (call.name === 'vkAllocateDescriptorSets') {
      const { descriptorPool: pool, pSetLayouts } = call.args.pAllocateInfo;
      for (const [at, set] of call.args.pDescriptorSets?.entries() ?? []) {
        this.#sets.set(set, { pool, layout: this.#layouts.get(pSetLayouts?.[at] ?? 0), held: new Map() });
      }
    } else if (call.name === 'vkFreeDescriptorSets') {
      for (const set of call.args.pDescriptorSets ?? []) this.#sets.delete(set);
    } else if (call.name === 'vkResetDescriptorPool' || call.name === 'vkDestroyDescriptorPool') {
      for (const [set, { pool }] of this.#sets) if (pool === call.args.descriptorPool) this.#sets.delete(set);
    }
  }
}
