import type { Call } from '@pvrcbn/format';
import type { Devices, VulkanMaker } from '../../../model/vulkan/devices.js';
import type { Queued, SyncObjects } from '../../../model/vulkan/sync-objects.js';

/** The blocked wait to let through next: one that no other queue may yet signal, and the lowest value first. */
function nextToRelease({ blocked }: SyncObjects): Queued | undefined {
  const queues = [...blocked.values()];
  const heads = queues.map(([head]) => head).filter(({ object }) => object.kind !== 'semaphore');
  heads.sort((a, b) => Number(a.value - b.value));
  const awaitsAnother = (head: Queued): boolean =>
    queues.some((queue) => queue[0] !== head && queue.some(({ waits, object }) => !waits && object === head.object));
  return heads.find((head) => !awaitsAnother(head)) ?? heads[0];
}

/**
 * Host signals that stand in for those that a cut has removed, so that every queue can finish. Waiting work then runs
 * after the host writes that precede the cut, as it would not if its wait were simply deleted.
 */
export function releaseWaits(model: SyncObjects, devices: Devices, make: VulkanMaker, warnings: string[]): Call[] {
  const calls: Call[] = [];
  for (let wait = nextToRelease(model); wait; wait = nextToRelease(model)) {
    const { object, value } = wait;
    const { id, device } = object;
    warnings.push(`call ${wait.call.number} waits for ${object.kind} ${id}, so the host signals it at the cut`);
    if (object.kind === 'event') calls.push(make('vkSetEvent', { device, event: id }));
    else {
      const suffix = devices.enabled(device, 'VK_KHR_timeline_semaphore') ? 'KHR' : '';
      // A host signal may not overtake a lower one from the device.
      const pWaitInfo = { semaphoreCount: 1, pSemaphores: [id], pValues: [object.value] };
      calls.push(make(`vkWaitSemaphores${suffix}`, { device, pWaitInfo, timeout: 2n ** 64n - 1n }));
      calls.push(make(`vkSignalSemaphore${suffix}`, { device, pSignalInfo: { semaphore: id, value } }));
    }
    model.signal(object, value);
  }
  return calls;
}
