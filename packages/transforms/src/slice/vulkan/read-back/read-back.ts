import type { Execute } from '../../api-effects.js';
import type { Cut } from '../../cut.js';
import { Image } from '../image.js';
import { Device, type Queue, type VulkanObject } from '../objects.js';
import { QueryPool } from '../queries.js';
import type { VulkanState } from '../state.js';
import { aliasesOf, imageReadings } from './image-readings.js';
import { memoryReadings } from './memory-readings.js';
import { queryReadings } from './query-readings.js';
import { runReadings } from './run-readings.js';

/** Reads back what the devices have written, and lets uploads of it take the place of that work in the cut. */
export async function readBack(state: VulkanState, cut: Cut, execute: Execute): Promise<void> {
  const { tracker } = state;
  const now = tracker.tick();
  const queues = new Map<Device, Queue | undefined>();
  for (const device of state.all(Device)) {
    if (!state.queues.blocks(device)) queues.set(device, device.mainQueue);
    else cut.notes.push(`${device} had work waiting for the host, so nothing of it could be read back`);
  }
  const queueOf = (object: VulkanObject): Queue | undefined =>
    object.usableAt(now) ? queues.get(object.device) : undefined;
  // A running program's swapchain images can be read only while it holds them.
  const images = state.all(Image).filter((image) => queueOf(image) && !(image.presented && tracker.live));
  const readings = [
    ...memoryReadings(state, queueOf),
    ...aliasesOf(images).flatMap(imageReadings),
    ...state.all(QueryPool).flatMap((pool) => queryReadings(pool, queueOf(pool))),
  ];
  try {
    await runReadings(state, cut, { readings, execute, clock: tracker });
  } catch (error) {
    const risky = new Set(readings.flatMap(({ shades, replaces }) => (shades ? replaces : [])));
    if (!risky.size) throw error;
    const copies = readings
      .map((reading) => ({ ...reading, replaces: reading.replaces.filter((written) => !risky.has(written)) }))
      .filter(({ replaces }) => replaces.length);
    await runReadings(state, cut, { readings: copies, execute, clock: tracker });
    cut.notes.push(`multisampled images could not be read back: ${(error as Error).message}`);
  }
}
