import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { ALL_BITS } from './all-bits.js';
import { isInitial } from './barriers.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { type BufferTransfer, type ImageTransfer, noteTransfer } from './family-releases.js';
import { Image } from './image.js';
import { Buffer } from './memory.js';
import { Event } from './sync-objects.js';

interface Barriers {
  readonly pImageMemoryBarriers: readonly ImageTransfer[] | null;
  readonly pBufferMemoryBarriers: readonly BufferTransfer[] | null;
}

/** The special families, which stand for no queue of this device, start here. */
const FIRST_SPECIAL_FAMILY = 0xfffffff0;
const handsOver = ({ srcQueueFamilyIndex: from, dstQueueFamilyIndex: to }: ImageTransfer | BufferTransfer): boolean =>
  from !== to && from < FIRST_SPECIAL_FAMILY && to < FIRST_SPECIAL_FAMILY;

/**
 * A set-up makes its own barriers, so it needs the program's only inside other work, and where they hand contents
 * from one queue family to another.
 */
function barrier({ pImageMemoryBarriers, pBufferMemoryBarriers }: Barriers, run: Execution, repeat: () => Call): void {
  const [images, buffers] = [pImageMemoryBarriers ?? [], pBufferMemoryBarriers ?? []];
  const work = run.open || images.some(handsOver) || buffers.some(handsOver) ? run.beginWorkItem(repeat()) : undefined;
  for (const each of images) {
    const image = run.find(each.image, Image);
    if (image) work?.touch(image);
    // Another device may have given it the layout.
    const imported = each.srcQueueFamilyIndex !== ALL_BITS && each.srcQueueFamilyIndex >= FIRST_SPECIAL_FAMILY;
    if (imported && !isInitial(each.oldLayout) && image?.layouts.every(isInitial)) image.importedIn = each.oldLayout;
    if (each.oldLayout !== each.newLayout || (imported && !isInitial(each.newLayout)))
      image?.transition(each.subresourceRange, each.oldLayout, each.newLayout);
    if (!work || !handsOver(each)) continue;
    work.modifyImage(image, each.subresourceRange);
    noteTransfer(image, each, run.queue, work.work);
  }
  for (const each of buffers.filter(handsOver)) {
    const buffer = run.find(each.buffer, Buffer);
    work?.modifyBuffer(buffer, each.offset, each.size);
    if (work) noteTransfer(buffer, each, run.queue, work.work);
  }
}

const setEvent = ({ event }: { event: number }, run: Execution, call: Call): void =>
  run.find(event, Event)?.change(true, call);
const resetEvent = ({ event }: { event: number }, run: Execution): void => run.find(event, Event)?.change(false);

export const BARRIER_EFFECTS: EffectTable<Execution> = {
  vkCmdPipelineBarrier: (args, run, call) => barrier(args, run, () => call),
  vkCmdPipelineBarrier2: (args, run, call) => barrier(args.pDependencyInfo, run, () => call),
  vkCmdSetEvent: setEvent,
  vkCmdSetEvent2: setEvent,
  vkCmdResetEvent: resetEvent,
  vkCmdResetEvent2: resetEvent,
  // Inside a render pass a wait changes no layout, and what it waits for comes before the work in any set-up.
  vkCmdWaitEvents({ eventCount: _count, pEvents: _events, ...args }, run) {
    if (!run.pass) barrier(args, run, () => vulkan.create('vkCmdPipelineBarrier', args));
  },
  vkCmdWaitEvents2({ commandBuffer, pDependencyInfos }, run, call) {
    const name = call.name.endsWith('KHR') ? 'vkCmdPipelineBarrier2KHR' : 'vkCmdPipelineBarrier2';
    for (const pDependencyInfo of run.pass ? [] : (pDependencyInfos ?? [])) {
      barrier(pDependencyInfo, run, () => vulkan.create(name, { commandBuffer, pDependencyInfo }));
    }
  },
};
