import { type Call, TraceError } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { forEachInput, forEachOutput } from '../../state/handles.js';
import { rangesOfRuns } from '../packed-runs.js';
import { canonical } from '../vulkan/canonical.js';
import type { Checker, Complain } from './checker.js';
import { CommandBufferStates } from './command-buffer-states.js';
import type { Lifetimes } from './lifetimes.js';
import { missingHandle } from './missing-handle.js';
import { VulkanWaits } from './vulkan-waits.js';

/** The player needs no call to make these, so a trim keeps none. */
const UNMADE = /^Vk(PhysicalDevice|Display|Surface)/;

/** The object with which those that a call hands out will die. */
function ownerIn(call: VulkanCall): number | undefined {
  if (call.name === 'vkAllocateCommandBuffers') return call.args.pAllocateInfo.commandPool;
  if (call.name === 'vkAllocateDescriptorSets') return call.args.pAllocateInfo.descriptorPool;
  if (call.name === 'vkGetSwapchainImagesKHR') return call.args.swapchain;
  return call.name === 'vkGetDeviceQueue' || call.name === 'vkGetDeviceQueue2' ? call.args.device : undefined;
}

export class VulkanChecker implements Checker {
  readonly #owned = new Map<number, Set<number>>();
  readonly #sizes = new Map<number, number>();
  readonly #states: CommandBufferStates;
  readonly #waits: VulkanWaits;

  constructor(
    private readonly lifetimes: Lifetimes,
    private readonly complain: Complain,
  ) {
    this.#states = new CommandBufferStates(lifetimes, complain);
    this.#waits = new VulkanWaits(complain);
  }

  check(given: Call): void {
    const { lifetimes } = this;
    const call = canonical(given);
    forEachInput(given, (id, type) => {
      const excused = UNMADE.test(type) && !lifetimes.wasDestroyed(id);
      if (!excused) lifetimes.use(id, type === 'VkObject' ? null : type, given);
    });
    const missing = missingHandle(given);
    if (missing)
      this.complain('handle', given, `its ${missing} is null, or was not a live object when it was recorded`);
    this.#states.check(given);
    this.#waits.check(given);
    if (call.name.startsWith('vkCmd')) return;
    const owner = ownerIn(call);
    forEachOutput(given, (id, type) => {
      lifetimes.create(id, type);
      if (owner) this.#owned.set(owner, (this.#owned.get(owner) ?? new Set<number>()).add(id));
    });
    const parameter = internalFacts.destroyed[call.name];
    const pool = (given.args.descriptorPool ?? given.args.commandPool) as number;
    for (const id of parameter ? [given.args[parameter] as number | number[]].flat() : []) {
      this.#owned.get(pool)?.delete(id);
      this.#destroy(id, given);
    }
    if (call.name === 'vkResetDescriptorPool') this.#destroyOwned(pool, given);
    if (call.name === 'vkAllocateMemory')
      this.#sizes.set(call.args.pMemory ?? 0, Number(call.args.pAllocateInfo.allocationSize));
    if (call.name === 'carbonWriteMemory') this.#checkWrite(call);
  }

  finish(): void {
    this.#waits.finish();
  }

  #destroy(id: number, call: Call): void {
    this.lifetimes.destroy(id, call);
    this.#sizes.delete(id);
    this.#states.forget(id);
    this.#destroyOwned(id, call);
  }

  #destroyOwned(owner: number, call: Call): void {
    const owned = this.#owned.get(owner) ?? [];
    this.#owned.delete(owner);
    for (const id of owned) this.#destroy(id, call);
  }

  #checkWrite(call: VulkanCall<'carbonWriteMemory'>): void {
    const { memory, offset, runs, data } = call.args;
    try {
      const end = rangesOfRuns(Number(offset), runs, data?.size ?? 0).at(-1)?.end ?? 0;
      const size = this.#sizes.get(memory) ?? end;
      if (end > size)
        this.complain('damage', call, `it writes up to byte ${end} of memory ${memory}, which has ${size}`);
    } catch (error) {
      if (!(error instanceof TraceError)) throw error;
      this.complain('damage', call, error.message);
    }
  }
}
