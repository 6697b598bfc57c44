import type { Call } from '@pvrcbn/format';
import { VK, type VkSubmitInfo, type VkSubmitInfo2, vulkan } from '@pvrcbn/native-capture/vulkan';
import { callsBeside } from '../../core/calls-beside.js';
import type { Replacement } from '../../core/rewrite.js';
import { buffersRunBy, isSubmit } from '../../model/vulkan/command-buffers.js';
import type { VulkanMaker } from '../../model/vulkan/devices.js';
import { VulkanModel } from '../../model/vulkan/vulkan-model.js';
import { type DeviceTimer, FETCH_EVERY, type Span } from './device-timer.js';
import { Marks } from './vulkan-marks.js';

const HOST_MEMORY = VK.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
/** A buffer's memory requirements are unknown until a replay, so there is room for any padding. */
const PAGE = 4096;
/** A program may destroy these once it has recorded, but a copy is recorded later. */
const DEFERRED = /^vkDestroy(PipelineLayout|DescriptorUpdateTemplate)/;

function withBuffers(submit: Call, buffers: readonly number[]): Call {
  let next = 0;
  const pSubmits = (submit.args.pSubmits as readonly (VkSubmitInfo | VkSubmitInfo2)[]).map((batch) =>
    'pCommandBuffers' in batch
      ? { ...batch, pCommandBuffers: batch.pCommandBuffers?.map(() => buffers[next++]) }
      : {
          ...batch,
          pCommandBufferInfos: batch.pCommandBufferInfos?.map((info) => ({ ...info, commandBuffer: buffers[next++] })),
        },
  );
  return submit.with({ pSubmits });
}

/** Each submit runs copies of its primary buffers that write timestamps, since an original may be submitted often. */
export class VulkanTimer implements DeviceTimer {
  readonly spans: Span[] = [];
  readings = 0;
  readonly #model = new VulkanModel();
  /** For each timed submit: the calls that fetch its readings and destroy what it needed. */
  readonly #pending: ((make: VulkanMaker) => Call[])[] = [];
  #deferred: Call[] = [];
  #copying = false;

  constructor(private readonly freshId: () => number) {}

  step(call: Call, timed: boolean): Replacement {
    this.#model.observe(call);
    if (call.name.startsWith('vkCmd')) return call;
    if (DEFERRED.test(call.name)) {
      this.#deferred.push(call.at({ number: null }));
      return [];
    }
    if (call.name === 'vkDestroyDevice') {
      const own = this.#deferred.filter(({ args }) => args.device === call.args.device);
      this.#deferred = this.#deferred.filter(({ args }) => args.device !== call.args.device);
      return [...this.finish(call), ...own.map((each) => each.at({ frame: call.frame, setup: call.setup })), call];
    }
    if (!isSubmit(call) || call.result !== VK.VK_SUCCESS) return call;
    // A copy takes its secondary buffers from the original, which can then never run again.
    this.#copying ||= timed;
    const calls = this.#copying ? this.#time(call, timed) : [call];
    return this.#pending.length >= FETCH_EVERY && !this.#model.sync.blocked.size
      ? [...calls, ...this.finish(call)]
      : calls;
  }

  finish(last: Call): Call[] {
    return this.#pending.splice(0).flatMap((fetch) => fetch(callsBeside(vulkan, last)));
  }

  #time(submit: Call, timed: boolean): Call[] {
    const make = callsBeside(vulkan, submit);
    const queue = submit.args.queue as number;
    const { device = 0, family = 0 } = this.#model.devices.queues.get(queue) ?? {};
    const facts = this.#model.devices.devices.get(device)?.description;
    const { timestampValidBits, queueFlags = 0 } = facts?.pQueueFamilies?.[family] ?? {};
    const recordings = buffersRunBy(submit).map((buffer) => this.#model.commandBuffers.recording(buffer));
    const canTime = timestampValidBits && queueFlags & (VK.VK_QUEUE_GRAPHICS_BIT | VK.VK_QUEUE_COMPUTE_BIT);
    if (!facts || !canTime || !recordings.length || !recordings.every((each) => each !== undefined)) return [submit];

    const common = {
      track: `Vulkan queue ${queue}`,
      frame: submit.frame,
      period: facts.pProperties.limits.timestampPeriod,
    };
    const marks = new Marks(common, this.readings, this.#model.images);
    const placed = recordings.map((recording, at) => [...marks.place(recording, [submit.number ?? -1, at])]);
    const [queryPool, buffer, memory, commandPool, ...copies] = Array.from({ length: 4 + placed.length }, this.freshId);
    const [queryCount, size] = [marks.count, 8 * marks.count];
    const memoryTypeIndex = facts.pMemoryProperties.memoryTypes?.findIndex(
      ({ propertyFlags }) => (propertyFlags & HOST_MEMORY) === HOST_MEMORY,
    );
    const calls = [
      make('vkCreateQueryPool', {
        device,
        pCreateInfo: { queryType: VK.VK_QUERY_TYPE_TIMESTAMP, queryCount },
        pQueryPool: queryPool,
      }),
      make('vkCreateBuffer', {
        device,
        pCreateInfo: { size, usage: VK.VK_BUFFER_USAGE_TRANSFER_DST_BIT },
        pBuffer: buffer,
      }),
      make('vkAllocateMemory', {
        device,
        pAllocateInfo: { allocationSize: size + PAGE, memoryTypeIndex },
        pMemory: memory,
      }),
      make('vkBindBufferMemory', { device, buffer, memory }),
      make('vkCreateCommandPool', { device, pCreateInfo: { queueFamilyIndex: family }, pCommandPool: commandPool }),
      make('vkAllocateCommandBuffers', {
        device,
        pAllocateInfo: { commandPool, commandBufferCount: copies.length },
        pCommandBuffers: copies,
      }),
    ];
    const { frame, thread, setup } = submit;
    for (const [at, commandBuffer] of copies.entries()) {
      const copy = (call: Call): Call => call.with({ commandBuffer }).at({ number: null, frame, thread, setup });
      const mark = (query: number): Call =>
        make('vkCmdWriteTimestamp', {
          commandBuffer,
          pipelineStage: VK.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
          queryPool,
          query,
        });
      calls.push(copy(recordings[at].begin));
      if (at === 0) calls.push(make('vkCmdResetQueryPool', { commandBuffer, queryPool, queryCount }));
      for (const each of placed[at]) calls.push(typeof each === 'number' ? mark(each) : copy(each));
      if (at === copies.length - 1) {
        const flags = VK.VK_QUERY_RESULT_64_BIT | VK.VK_QUERY_RESULT_WAIT_BIT;
        const pMemoryBarriers = [
          { srcAccessMask: VK.VK_ACCESS_TRANSFER_WRITE_BIT, dstAccessMask: VK.VK_ACCESS_HOST_READ_BIT },
        ];
        const stages = { srcStageMask: VK.VK_PIPELINE_STAGE_TRANSFER_BIT, dstStageMask: VK.VK_PIPELINE_STAGE_HOST_BIT };
        calls.push(
          make('vkCmdCopyQueryPoolResults', {
            commandBuffer,
            queryPool,
            queryCount,
            dstBuffer: buffer,
            stride: 8,
            flags,
          }),
        );
        calls.push(make('vkCmdPipelineBarrier', { commandBuffer, ...stages, memoryBarrierCount: 1, pMemoryBarriers }));
      }
      calls.push(make('vkEndCommandBuffer', { commandBuffer }));
    }
    this.readings += queryCount;
    if (timed) for (const span of marks.spans) this.spans.push(span);
    this.#pending.push((later) => [
      later('vkQueueWaitIdle', { queue }),
      later('carbonFetchMemory', { device, memory, size }),
      later('vkDestroyCommandPool', { device, commandPool }),
      later('vkDestroyQueryPool', { device, queryPool }),
      later('vkDestroyBuffer', { device, buffer }),
      later('vkFreeMemory', { device, memory }),
    ]);
    return [...calls, withBuffers(submit, copies)];
  }
}
