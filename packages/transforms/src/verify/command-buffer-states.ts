import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../core/handles.js';
import type { LiveObjects } from '../model/live-objects.js';
import { canonical } from '../model/vulkan/canonical.js';
import { buffersRunBy, isSubmit } from '../model/vulkan/command-buffers.js';
import { endsPass, isDraw } from '../model/vulkan/passes.js';
import type { Complain } from './checker.js';

type Stage =
  'has not been begun' | 'is still being recorded' | 'has been ended' | 'was begun for one submit, and has had it';

interface Recording {
  stage: Stage;
  readonly flags: number;
  inPass: boolean;
  readonly uses: Set<number>;
  readonly secondaries: Map<number, Recording>;
  /** How many times the host had looked at the device when the buffer was last submitted. */
  submittedAt?: number;
}

/** A command buffer does not need these to stay alive once it has been ended. */
const PASSING = /^Vk(PipelineLayout|DescriptorUpdateTemplate|CommandBuffer)$/;

/** After one of these the host may know that any work has finished. */
const LOOKS_AT_DEVICE = /Wait|Status$|CounterValue|QueryPoolResults$|Acquire|^carbonRead|^vkInvalidate/;

const fresh = (stage: Stage, flags = 0): Recording => ({
  stage,
  flags,
  inPass: false,
  uses: new Set(),
  secondaries: new Map(),
});

/** Checks that each command buffer goes through its life cycle in order. */
export class CommandBufferStates {
  readonly #buffers = new Map<number, { pool: number; secondary: boolean; recording: Recording }>();
  #looks = 0;

  constructor(
    private readonly objects: LiveObjects,
    private readonly complain: Complain,
  ) {
    objects.onDestroy((id) => this.#buffers.delete(id));
  }

  check(given: Call): void {
    const call = canonical(given);
    if (call.name.startsWith('vkCmd')) this.#record(given);
    else if (LOOKS_AT_DEVICE.test(call.name)) this.#looks++;
    else if (isSubmit(call) && call.result === VK.VK_SUCCESS)
      for (const buffer of buffersRunBy(given)) this.#run(buffer, given);
    else if (call.name === 'vkAllocateCommandBuffers') {
      const { commandPool: pool, level } = call.args.pAllocateInfo;
      const secondary = level === VK.VK_COMMAND_BUFFER_LEVEL_SECONDARY;
      for (const id of call.args.pCommandBuffers ?? [])
        this.#buffers.set(id, { pool, secondary, recording: fresh('has not been begun') });
    } else if (call.name === 'vkBeginCommandBuffer') {
      const { commandBuffer, pBeginInfo } = call.args;
      const stage = this.#buffers.get(commandBuffer)?.recording.stage;
      // Destroying what a half-recorded buffer uses makes it invalid, and an invalid buffer may be begun.
      if (stage === 'is still being recorded' && !this.#flaw(commandBuffer)) this.#fault(given, commandBuffer, stage);
      this.#restart(commandBuffer, given, fresh('is still being recorded', pBeginInfo.flags));
    } else if (call.name === 'vkEndCommandBuffer') {
      const recording = this.#recording(given);
      if (recording?.inPass) this.#fault(given, call.args.commandBuffer, 'is inside a render pass');
      if (recording) recording.stage = 'has been ended';
    } else if (call.name === 'vkResetCommandBuffer') this.#restart(call.args.commandBuffer, given);
    else if (call.name === 'vkFreeCommandBuffers')
      for (const id of call.args.pCommandBuffers ?? []) this.#restart(id, given);
    else if (call.name === 'vkResetCommandPool' || call.name === 'vkDestroyCommandPool') {
      for (const [id, { pool }] of this.#buffers) if (pool === call.args.commandPool) this.#restart(id, given);
    }
  }

  #fault(call: Call, buffer: number, text: string): void {
    this.complain('state', call, `command buffer ${buffer} ${text}`);
  }

  #restart(id: number, call: Call, next = fresh('has not been begun')): void {
    const buffer = this.#buffers.get(id);
    if (!buffer) return;
    if (buffer.recording.submittedAt === this.#looks)
      this.#fault(call, id, 'is pending: nothing has waited since its submit');
    buffer.recording = next;
  }

  /** After a complaint the buffer counts as begun, so that one fault is reported once. */
  #recording(call: Call): Recording | undefined {
    const id = call.args.commandBuffer as number;
    const buffer = this.#buffers.get(id);
    if (!buffer || buffer.recording.stage === 'is still being recorded') return buffer?.recording;
    this.#fault(call, id, buffer.recording.stage);
    buffer.recording = fresh('is still being recorded', VK.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
    return buffer.recording;
  }

  #record(call: Call): void {
    const recording = this.#recording(call);
    if (!recording) return;
    const { name } = call;
    forEachInput(call, (id, type) => {
      if (!recording.uses.has(id) && !PASSING.test(type) && this.objects.isLive(id)) recording.uses.add(id);
    });
    const inherits = recording.flags & VK.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
    const begins = name.startsWith('vkCmdBeginRender');
    if (begins ? recording.inPass : (isDraw(name) || endsPass(name)) && !recording.inPass && !inherits) {
      this.#fault(call, call.args.commandBuffer as number, `is ${begins ? 'inside' : 'outside'} a render pass`);
      recording.inPass = true;
    }
    if (begins || endsPass(name)) recording.inPass = begins;
    if (name !== 'vkCmdExecuteCommands') return;
    for (const id of buffersRunBy(call)) {
      const secondary = this.#run(id, call);
      if (secondary) recording.secondaries.set(id, secondary);
    }
  }

  /** What has made a buffer invalid. */
  #flaw(id: number): string | undefined {
    const recording = this.#buffers.get(id)?.recording;
    for (const used of recording?.uses ?? []) {
      if (!this.objects.isLive(used)) return `uses object ${used}, which ${this.objects.fate(used)}`;
    }
    for (const [secondary, then] of recording?.secondaries ?? []) {
      if (this.#buffers.get(secondary)?.recording !== then)
        return `runs command buffer ${secondary}, which has since been reset or freed`;
      const flaw = this.#flaw(secondary);
      if (flaw) return flaw;
    }
    return undefined;
  }

  #run(id: number, runner: Call): Recording | undefined {
    const buffer = this.#buffers.get(id);
    if (!buffer) return undefined;
    const { recording, secondary } = buffer;
    const misplaced = secondary === isSubmit(runner) && `is a ${secondary ? 'secondary' : 'primary'} buffer`;
    const fault = misplaced || (recording.stage === 'has been ended' ? this.#flaw(id) : recording.stage);
    if (fault) this.#fault(runner, id, fault);
    if (fault || secondary) return fault ? undefined : recording;
    recording.submittedAt = this.#looks;
    if (recording.flags & VK.VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT)
      recording.stage = 'was begun for one submit, and has had it';
    return recording;
  }
}
