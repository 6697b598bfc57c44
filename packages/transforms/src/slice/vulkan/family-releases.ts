import type { Call } from '@pvrcbn/format';
import { VK, type VkBufferMemoryBarrier, type VkImageMemoryBarrier } from '@pvrcbn/native-capture/vulkan';
import type { Cut } from '../cut.js';
import type { Setup } from '../setup.js';
import { MadeStep } from '../step.js';
import { fullBarrier } from './barriers.js';
import { Image } from './image.js';
import { Buffer } from './memory.js';
import type { Queue } from './objects.js';
import { SetupWriter } from './setup-writer.js';
import type { VulkanState } from './state.js';
import type { Work } from './work.js';

type Families = Pick<VkImageMemoryBarrier, 'srcQueueFamilyIndex' | 'dstQueueFamilyIndex'>;
export type ImageTransfer = Families &
  Pick<VkImageMemoryBarrier, 'image' | 'oldLayout' | 'newLayout' | 'subresourceRange'>;
export type BufferTransfer = Families & Pick<VkBufferMemoryBarrier, 'buffer' | 'offset' | 'size'>;

interface Release {
  readonly barrier: ImageTransfer | BufferTransfer;
  readonly queue: Queue;
  /** Weak, so that an acquire which never comes holds no history. */
  readonly work: WeakRef<Work>;
}

/** The releases to another queue family that have not been acquired, by the part of the resource that they cover. */
const pending = new WeakMap<Image | Buffer, Map<string, Release>>();

/** Follows one half of a queue family ownership transfer. */
export function noteTransfer(
  resource: Image | Buffer | undefined,
  barrier: Release['barrier'],
  queue: Queue,
  work: Work,
): void {
  if (!resource) return;
  const releases = pending.get(resource) ?? new Map<string, Release>();
  const part =
    'image' in barrier ? Object.values(barrier.subresourceRange).join() : `${barrier.offset} ${barrier.size}`;
  pending.set(resource, releases);
  if (queue.family === barrier.srcQueueFamilyIndex) releases.set(part, { barrier, queue, work: new WeakRef(work) });
  else releases.delete(part);
}

function releaseCommand(commandBuffer: number, barrier: Release['barrier']): Call {
  const { srcQueueFamilyIndex, dstQueueFamilyIndex } = barrier;
  const common = { srcQueueFamilyIndex, dstQueueFamilyIndex, srcAccessMask: VK.VK_ACCESS_MEMORY_WRITE_BIT };
  if ('image' in barrier) {
    const { image, oldLayout, newLayout, subresourceRange } = barrier;
    return fullBarrier(commandBuffer, [{ ...common, image, oldLayout, newLayout, subresourceRange }]);
  }
  const { buffer, offset, size } = barrier;
  const pBufferMemoryBarriers = [{ ...common, buffer, offset, size }];
  return fullBarrier(commandBuffer).with({ bufferMemoryBarrierCount: 1, pBufferMemoryBarriers });
}

/**
 * The kept frames may acquire what was released before them. The set-up repeats the program's release only as part of
 * the contents' history, so where an upload or the host's bytes have replaced that, it makes the release anew.
 */
export function restoreReleases(state: VulkanState, cut: Cut): void {
  const now = state.tracker.tick();
  for (const resource of [...state.all(Image), ...state.all(Buffer)]) {
    const releases = [...(pending.get(resource)?.values() ?? [])];
    if (!releases.length || !resource.usableAt(now)) continue;
    const layouts = resource instanceof Image ? resource.layouts : [];
    const step = new MadeStep(state.tracker, async function* (setup: Setup) {
      const writer = setup.local(SetupWriter);
      const lost = releases.filter(({ work }) => !isKept(setup, work.deref()));
      if (resource instanceof Image && lost.length) {
        const before = [...layouts];
        for (const { barrier } of lost) {
          if ('image' in barrier)
            for (const each of resource.subresources(barrier.subresourceRange)) before[each] = barrier.oldLayout;
        }
        yield* writer.layOut(resource, lost[0].queue, before);
      }
      for (const { barrier, queue } of lost)
        yield* writer.add(queue.device, queue, (id) => [releaseCommand(id, barrier)], false);
    });
    for (const { queue } of releases) step.need(queue);
    cut.restore(resource, step);
  }
}

const isKept = (setup: Setup, work: Work | undefined): boolean => work !== undefined && setup.has(work);
