// Counts what the bound shaders can reach, through descriptors and through addresses, as read or written by a piece of work.
import { VK } from '@pvrcbn/native-capture/vulkan';
import type { BoundSet } from './bound-state.js';
import { isDynamic } from './descriptors.js';
import type { Execution } from './execution.js';
import { ImageView } from './image.js';
import { BufferView } from './memory.js';
import type { Shaders } from './pipelines.js';
import { usableEntries } from './usable-descriptors.js';
import type { WorkBuilder } from './work.js';

const STORAGE = new Set([
  VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
]);

function useBinding(
  run: Execution,
  work: WorkBuilder,
  { table, dynamicOffsets }: BoundSet,
  number: number,
  mayWrite: boolean,
): void {
  const binding = table.bindings.get(number);
  if (!binding) return;
  const dynamic = isDynamic(binding.layout.type);
  if (run.seen.has(binding) && !dynamic && !mayWrite) return;
  run.seen.add(binding);
  for (const [element, { type, target, sampler, offset, range }] of usableEntries(binding, work.work.order)) {
    const writes = mayWrite && STORAGE.has(type);
    work.need(sampler);
    work.need(target);
    if (target instanceof ImageView) {
      if (writes) work.modifyImage(target.image, target.range);
      else work.readImage(target.image, target.range);
      continue;
    }
    const moved = Number(offset) + (dynamic ? (dynamicOffsets[binding.layout.firstDynamic + element] ?? 0) : 0);
    const [buffer, from, size] =
      target instanceof BufferView ? [target.buffer, target.offset, target.size] : [target, moved, range];
    if (writes) work.modifyBuffer(buffer, from, size);
    else work.readBuffer(buffer, from, size);
  }
}

export function useAddresses(run: Execution, work: WorkBuilder, writes: boolean): void {
  const key = `addresses ${writes}`;
  if (run.seen.has(key)) return;
  run.seen.add(key);
  for (const buffer of run.state.addressed(work.work.device)) {
    if (writes) work.modifyBuffer(buffer);
    else work.readBuffer(buffer);
  }
}

export function useShaders(run: Execution, work: WorkBuilder, point: number, all: Iterable<Shaders | undefined>): void {
  const [{ sets }] = run.bound.at(point);
  for (const shaders of all) {
    for (const usage of shaders?.usages ?? []) {
      for (const { set, binding, writes } of usage.bindings)
        if (sets[set]) useBinding(run, work, sets[set], binding, writes);
      for (const set of usage.opaque ? sets.filter(Boolean) : []) {
        for (const number of set.table.bindings.keys()) useBinding(run, work, set, number, true);
      }
      if (usage.readsAddresses) useAddresses(run, work, usage.writesAddresses);
    }
  }
}
