import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Execute } from '../../api-effects.js';
import type { Cut } from '../../cut.js';
import type { Clock } from '../../step.js';
import { fullBarrier } from '../barriers.js';
import { DEFAULT_STAGING_BUDGET, StagingContext, stagingOffset } from '../staging-context.js';
import type { VulkanState } from '../state.js';
import type { Reading } from './reading.js';

/** Calls that fetch each reading's bytes, in order, and leave no trace of themselves. */
function* planFor(context: StagingContext, readings: readonly Reading[]): Iterable<Call> {
  const device = context.device.id;
  for (let at = 0; at < readings.length; ) {
    const { mapped, size, queue } = readings[at];
    if (mapped) {
      yield vulkan.create('carbonFetchMemory', { device, ...mapped, size });
      at++;
      continue;
    }
    const group: [Reading, number][] = [];
    let used = 0;
    for (; readings[at]?.copy && readings[at].queue === queue; at++) {
      const offset = stagingOffset(used, readings[at].phase);
      if (used && offset + readings[at].size > DEFAULT_STAGING_BUDGET) break;
      group.push([readings[at], offset]);
      used = offset + readings[at].size;
    }
    yield* context.reserve(used, DEFAULT_STAGING_BUDGET);
    yield* context.run(queue, function* (commandBuffer) {
      yield fullBarrier(commandBuffer);
      for (const [reading, offset] of group) yield* reading.copy?.(context.stagingFor(commandBuffer), offset) ?? [];
    });
    for (const [reading, offset] of group)
      yield vulkan.create('carbonFetchMemory', { device, memory: context.staging?.memory, offset, size: reading.size });
  }
  yield* context.destroy();
}

export interface ReadingRun {
  readonly readings: readonly Reading[];
  readonly execute: Execute;
  /** Gives the uploads their place in the set-up. */
  readonly clock: Clock;
  /** Calls that make the contents ready to be read. */
  readonly before?: readonly Call[];
}

/** Reads contents back, and lets uploads of them take the place of the work that wrote them. */
export async function runReadings(state: VulkanState, cut: Cut, run: ReadingRun): Promise<void> {
  if (!run.readings.length) return;
  let lastId = state.tracker.lastId;
  const devices = [...new Set(run.readings.map(({ queue }) => queue.device))];
  const byDevice = devices.map((device) => run.readings.filter(({ queue }) => queue.device === device));
  const fetched = await run.execute([
    ...devices.map(({ id }) => vulkan.create('vkDeviceWaitIdle', { device: id })),
    ...(run.before ?? []),
    ...devices.flatMap((device, at) => [...planFor(new StagingContext(device, () => ++lastId), byDevice[at])]),
  ]);
  const uploads = byDevice.flat().map((reading, at) => {
    if (fetched[at]?.length !== reading.size) throw new Error(`the device did not return ${reading.replaces[0]}`);
    return { replaces: reading.replaces, upload: reading.upload(run.clock, fetched[at]) };
  });
  const lost = new Set(uploads.flatMap(({ replaces, upload }) => (upload ? [] : replaces)));
  for (const { replaces, upload } of uploads) {
    for (const written of new Set(replaces)) if (upload && !lost.has(written)) cut.replace(written, upload);
  }
}
