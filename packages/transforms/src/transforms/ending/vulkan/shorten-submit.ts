import { type Call, UsageError } from '@pvrcbn/format';
import { VK, type VkSubmitInfo, type VkSubmitInfo2, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { Address } from '../../../core/address.js';
import { forEachInput } from '../../../core/handles.js';
import { withLink } from '../../../model/vulkan/chain.js';
import {
  buffersRunBy,
  type CommandBuffers,
  type Recording,
  type Subcommand,
} from '../../../model/vulkan/command-buffers.js';
import type { Queue, VulkanMaker } from '../../../model/vulkan/devices.js';
import type { Images } from '../../../model/vulkan/images.js';
import { finishRendering, OpenScopes, suspends } from './open-scopes.js';

/** The submit with its command buffers ending at `position`, where `buffer` takes the place of the one that was there. */
function submitUpTo(submit: Call, position: number, commandBuffer: number): Call {
  const pSubmits: object[] = [];
  let before = position;
  for (const batch of submit.args.pSubmits as readonly (VkSubmitInfo | VkSubmitInfo2)[]) {
    const size = 'commandBufferCount' in batch ? batch.commandBufferCount : batch.commandBufferInfoCount;
    const count = before + 1;
    if (size < count) pSubmits.push(batch);
    else if ('commandBufferCount' in batch) {
      const masked = withLink(batch, 'VkDeviceGroupSubmitInfo', ({ pCommandBufferDeviceMasks }) => ({
        commandBufferCount: count,
        pCommandBufferDeviceMasks: pCommandBufferDeviceMasks?.slice(0, count),
      }));
      const pCommandBuffers = batch.pCommandBuffers?.slice(0, count).with(before, commandBuffer);
      pSubmits.push({ ...masked, commandBufferCount: count, pCommandBuffers });
    } else {
      const infos = batch.pCommandBufferInfos?.slice(0, count) ?? [];
      const pCommandBufferInfos = infos.with(before, { ...infos[before], commandBuffer });
      pSubmits.push({ ...batch, commandBufferInfoCount: count, pCommandBufferInfos });
    }
    before -= size;
    if (before < 0) break;
  }
  return submit.with({ submitCount: pSubmits.length, pSubmits }).at({ endsFrame: false });
}

export interface Shortening {
  readonly buffers: CommandBuffers;
  readonly images: Images;
  readonly queue: Queue;
  readonly make: VulkanMaker;
  readonly freshId: () => number;
}

/** Records shorter copies of the command buffers that hold a subcommand, and submits them in place of the originals. */
export class SubmitShortener {
  readonly calls: Call[] = [];
  /** What the copies name. A program may have destroyed some of these, such as layouts, since it recorded. */
  readonly needed = new Set<number>();
  /** The subpass that the cut falls in. The copies go on through the later ones, to end the pass. */
  subpass?: number;
  readonly #pool: number;
  /** The last command before the cut that began dynamic rendering, if it suspends. */
  #suspended?: Call;

  constructor(
    private readonly context: Shortening,
    private readonly address: Address,
  ) {
    this.#pool = context.freshId();
  }

  /** Returns the subcommand that is now the last. */
  shorten(submit: Call): Subcommand {
    const { buffers, queue, make } = this.context;
    let cut!: Subcommand;
    for (cut of buffers.subcommands(submit)) {
      const { address, call } = cut;
      if (call.name.startsWith('vkCmdBeginRendering')) this.#suspended = suspends(call) ? call : undefined;
      if (call.name.startsWith('vkCmdBeginRenderPass')) this.subpass = 0;
      if (call.name.startsWith('vkCmdNextSubpass')) this.subpass = (this.subpass ?? 0) + 1;
      if (call.name.startsWith('vkCmdEndRenderPass')) this.subpass = undefined;
      if (address.length === this.address.length && address.every((part, at) => part === this.address[at])) break;
    }
    const pCreateInfo = { queueFamilyIndex: queue.family };
    this.calls.push(make('vkCreateCommandPool', { device: queue.device, pCreateInfo, pCommandPool: this.#pool }));
    this.calls.push(submitUpTo(submit, this.address[1], this.#copy(submit, 1)));
    return cut;
  }

  #find(runner: Call, depth: number): Recording {
    const [position, index] = this.address.slice(depth);
    const above = this.address.slice(0, depth).join('.');
    const run = buffersRunBy(runner);
    const recording = this.context.buffers.recording(run[position]);
    if (!recording)
      throw new UsageError(
        `${above} (${runner.name}) runs ${run.length} command buffers, so it has no buffer ${position}`,
      );
    if (index < recording.commands.length) return recording;
    throw new UsageError(
      `${above}.${position} has ${recording.commands.length} commands, so it has no command ${index}`,
    );
  }

  #copy(runner: Call, depth: number): number {
    const { images, queue, make, freshId } = this.context;
    const { begin, commands } = this.#find(runner, depth);
    const index = this.address[depth + 1];
    const inner = depth + 2 < this.address.length ? this.#copy(commands.get(index), depth + 2) : undefined;
    const commandBuffer = freshId();
    const level = depth > 1 ? VK.VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK.VK_COMMAND_BUFFER_LEVEL_PRIMARY;
    const pAllocateInfo = { commandPool: this.#pool, level, commandBufferCount: 1 };
    const allocation = make('vkAllocateCommandBuffers', {
      device: queue.device,
      pAllocateInfo,
      pCommandBuffers: [commandBuffer],
    });
    const { frame, thread, setup } = allocation;
    const add = (call: Call, changes: object = {}): Call => {
      forEachInput(call, (id) => this.needed.add(id));
      const copy = call.with({ commandBuffer, ...changes }).at({ number: null, frame, thread, setup });
      this.calls.push(copy);
      return copy;
    };
    this.calls.push(allocation);
    add(begin);
    const scopes = new OpenScopes();
    for (let at = 0; at < index; at++) scopes.observe(add(commands.get(at)));
    const last = commands.get(index) as VulkanCall<'vkCmdExecuteCommands'>;
    const pCommandBuffers = inner && [...buffersRunBy(last).slice(0, this.address[depth + 2]), inner];
    scopes.observe(add(last, pCommandBuffers ? { commandBufferCount: pCommandBuffers.length, pCommandBuffers } : {}));
    if (scopes.open.some(suspends)) this.#suspended = undefined;
    if (this.#suspended && depth === 1) this.calls.push(...finishRendering(this.#suspended, commandBuffer, make));
    this.calls.push(...scopes.closers(commandBuffer, make, images), make('vkEndCommandBuffer', { commandBuffer }));
    return commandBuffer;
  }
}
