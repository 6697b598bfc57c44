import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Execute } from '../../api-effects.js';
import type { Cut } from '../../cut.js';
import type { Clock } from '../../step.js';
import type { Written } from '../../written.js';
import { type Acquisition, Image, type Layouts } from '../image.js';
import type { Queue } from '../objects.js';
import type { VulkanState } from '../state.js';
import { aliasesOf, imageReadings } from './image-readings.js';
import type { Reading } from './reading.js';
import { runReadings } from './run-readings.js';

/** A swapchain image that has yet to be read, as it was at the cut. */
interface Unread {
  readonly image: Image;
  readonly layouts: Layouts;
  readonly contents: readonly Written[];
  readonly readings: readonly Reading[];
}

const contentsOf = (image: Image): Written[] => [...image.contents.values()].flatMap((contents) => contents.read());

const acquisitionOf = ({ presented }: Image): Acquisition | undefined =>
  presented?.swapchain.acquired.get(presented.index);

function isUnchanged({ image, layouts, contents }: Unread): boolean {
  const now = contentsOf(image);
  return image.layouts === layouts && now.length === contents.length && now.every((each, at) => each === contents[at]);
}

/** Waits until the presentation engine is done with an image, and leaves the program's own signal as it was. */
function* awaitAcquisition({ semaphore, fence }: Acquisition, { id: queue, device }: Queue): Iterable<Call> {
  if (semaphore?.alive && semaphore.value) {
    const ids = [semaphore.id];
    const pSubmits = [
      { waitSemaphoreCount: 1, pWaitSemaphores: ids, pWaitDstStageMask: [VK.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT] },
      { signalSemaphoreCount: 1, pSignalSemaphores: ids },
    ];
    yield vulkan.create('vkQueueSubmit', { queue, submitCount: pSubmits.length, pSubmits });
    yield vulkan.create('vkQueueWaitIdle', { queue });
  } else if (fence?.alive && fence.signalled) {
    const timeout = 2n ** 64n - 1n;
    yield vulkan.create('vkWaitForFences', { device: device.id, fenceCount: 1, pFences: [fence.id], timeout });
  }
}

/**
 * Reads back the swapchain images of a running program for one cut. No one may touch an image that the program does not
 * hold, so each of those is read when the program has next acquired it, before it can be drawn to.
 */
export class SwapchainReadings {
  #unread: Unread[];
  /** However late an upload is made, its place in the set-up is here. */
  readonly #clock: Clock;

  constructor(private readonly state: VulkanState) {
    const [order, { frame }] = [state.tracker.tick(), state.tracker];
    this.#clock = { frame, tick: () => order };
    const wanted = state
      .all(Image)
      .filter((image) => acquisitionOf(image) || image.presented?.swapchain.reusesContents);
    this.#unread = aliasesOf(wanted)
      .map((aliases) => {
        const [image] = aliases;
        return { image, layouts: image.layouts, contents: contentsOf(image), readings: imageReadings(aliases) };
      })
      .filter(({ readings }) => readings.length);
  }

  /** Reads those that can be read now. Returns whether any are left. */
  async read(cut: Cut, execute: Execute): Promise<boolean> {
    const { state } = this;
    const waiting = this.#unread.filter(isUnchanged);
    const ready = waiting.filter(({ image }) => acquisitionOf(image) && !state.queues.blocks(image.device));
    this.#unread = waiting.filter((each) => !ready.includes(each));
    const before = ready.flatMap(({ image, readings }) => [
      ...awaitAcquisition(acquisitionOf(image) as Acquisition, readings[0].queue),
    ]);
    const readings = ready.flatMap((each) => each.readings);
    try {
      await runReadings(state, cut, { readings, execute, before, clock: this.#clock });
    } catch (error) {
      // Their history stands in for them, and the cut names those whose history is forgotten.
      cut.notes.push(`swapchain images could not be read back: ${(error as Error).message}`);
    }
    return this.#unread.length > 0;
  }
}
