import { type Call, TraceError } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../core/handles.js';
import { rangesOfRuns } from '../core/packed-runs.js';
import type { VulkanModel } from '../model/vulkan/vulkan-model.js';
import type { Checker, Complain } from './checker.js';
import { CommandBufferStates } from './command-buffer-states.js';
import type { HandleChecker } from './handle-checker.js';
import { missingHandle } from './missing-handle.js';
import { VulkanWaits } from './vulkan-waits.js';

/** The player needs no call to make these, so a trim keeps none. */
const UNMADE = /^Vk(PhysicalDevice|Display|Surface)/;

export class VulkanChecker implements Checker {
  readonly #states: CommandBufferStates;
  readonly #waits: VulkanWaits;

  constructor(
    private readonly model: VulkanModel,
    private readonly handles: HandleChecker,
    private readonly complain: Complain,
  ) {
    this.#states = new CommandBufferStates(model.objects, complain);
    this.#waits = new VulkanWaits(model.sync, complain);
  }

  check(given: Call): void {
    forEachInput(given, (id, type) => {
      const excused = UNMADE.test(type) && !this.model.objects.wasDestroyed(id);
      if (!excused) this.handles.use(id, type === 'VkObject' ? null : type, given);
    });
    const missing = missingHandle(given);
    if (missing)
      this.complain('handle', given, `its ${missing} is null, or was not a live object when it was recorded`);
    this.#states.check(given);
    this.model.observe(given);
    this.#waits.check(given);
    if (given.name === 'carbonWriteMemory') this.#checkWrite(given as VulkanCall<'carbonWriteMemory'>);
  }

  finish(): void {
    this.#waits.finish();
  }

  #checkWrite(call: VulkanCall<'carbonWriteMemory'>): void {
    const { memory, offset, runs, data } = call.args;
    try {
      const end = rangesOfRuns(Number(offset), runs, data?.size ?? 0).at(-1)?.end ?? 0;
      const size = this.model.buffers.allocationSizes.get(memory) ?? end;
      if (end > size)
        this.complain('damage', call, `it writes up to byte ${end} of memory ${memory}, which has ${size}`);
    } catch (error) {
      if (!(error instanceof TraceError)) throw error;
      this.complain('damage', call, error.message);
    }
  }
}
