import type { Input } from '@pvrcbn/format';
import { VK, type VkWriteDescriptorSet } from '@pvrcbn/native-capture/vulkan';
import type { Binding, Descriptor } from './descriptors.js';
import type { StandInTexture } from './stand-in-texture.js';
import { isUsable, usableEntries } from './usable-descriptors.js';

type Write = Input<VkWriteDescriptorSet>;

/** Splits elements into runs of neighbours that `alike` accepts. */
function runsOf<T>(elements: readonly [number, T][], alike: (a: T, b: T) => boolean): { first: number; values: T[] }[] {
  const runs: { first: number; values: T[] }[] = [];
  for (const [at, value] of elements) {
    const last = runs.at(-1);
    if (last && last.first + last.values.length === at && alike(last.values[0], value)) last.values.push(value);
    else runs.push({ first: at, values: [value] });
  }
  return runs;
}

function payload(values: readonly Descriptor[]): Write {
  if (values[0].layout !== undefined) {
    return {
      pImageInfo: values.map(({ sampler, target, layout }) => ({
        sampler: sampler?.id,
        imageView: target?.id,
        imageLayout: layout,
      })),
    };
  }
  if (values[0].offset === undefined) return { pTexelBufferView: values.map(({ target }) => target?.id ?? 0) };
  return { pBufferInfo: values.map(({ target, offset, range }) => ({ buffer: target?.id, offset, range })) };
}

/** The writes that give a binding its entries, less those that were stale at `order`. */
export function descriptorWrites(dstSet: number, dstBinding: number, binding: Binding, order: number): Write[] {
  const { type, immutableSamplers } = binding.layout;
  if (type === VK.VK_DESCRIPTOR_TYPE_SAMPLER && immutableSamplers) return [];
  const place = (first: number, count: number): Write => ({
    dstSet,
    dstBinding,
    dstArrayElement: first,
    descriptorCount: count,
  });
  if (type === VK.VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
    const bytes = binding.entries.flatMap((byte, at): [number, number][] =>
      typeof byte === 'number' ? [[at, byte]] : [],
    );
    return runsOf(bytes, () => true).map(({ first, values }) => ({
      ...place(first, values.length),
      descriptorType: type,
      pNext: [
        { $type: 'VkWriteDescriptorSetInlineUniformBlock', dataSize: values.length, pData: Uint8Array.from(values) },
      ],
    }));
  }
  return runsOf(usableEntries(binding, order), (a, b) => a.type === b.type).map(({ first, values }) => ({
    ...place(first, values.length),
    descriptorType: values[0].type,
    ...payload(values),
  }));
}

/** The entries of a binding that have a sampler of their own, and were stale at `order`, by element. */
export function staleSamplers(binding: Binding, order: number): [number, Descriptor][] {
  return binding.entries.flatMap((entry, at): [number, Descriptor][] =>
    typeof entry === 'object' && entry.sampler && !isUsable(entry, order) ? [[at, entry]] : [],
  );
}

/** The writes that put a stand-in in those entries. */
export function standInWrites(
  dstSet: number,
  dstBinding: number,
  stale: readonly [number, Descriptor][],
  { sampler, view }: StandInTexture,
): Write[] {
  return runsOf(stale, (a, b) => a.type === b.type).map(({ first, values }) => ({
    dstSet,
    dstBinding,
    dstArrayElement: first,
    descriptorCount: values.length,
    descriptorType: values[0].type,
    pImageInfo: values.map(({ type }) =>
      type === VK.VK_DESCRIPTOR_TYPE_SAMPLER
        ? { sampler }
        : { sampler, imageView: view, imageLayout: VK.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL },
    ),
  }));
}
