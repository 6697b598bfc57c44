import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../../core/handles.js';
import { InexactStep } from '../inexact-step.js';
import type { Setup } from '../setup.js';
import { Step } from '../step.js';
import { Recording, stateCommands } from './command-buffers.js';
import { DescriptorSet, PipelineLayout, UpdateTemplate } from './descriptors.js';
import { VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';
import { usableEntries } from './usable-descriptors.js';

/** Records a command buffer as far as it had come at the cut, unless it was invalid by then. */
export class RestoreRecording extends Step {
  readonly #length: number;
  readonly #end: Call | undefined;
  readonly #lost: InexactStep | undefined;
  #valid = true;

  constructor(
    state: VulkanState,
    private readonly recording: Recording,
  ) {
    super(state.tracker);
    this.#length = recording.commands.length;
    this.#end = recording.ended?.call;
    // Once it has ended, the kept frames can need it only in order to run it.
    const cause = 'the program ran it after destroying an object that its commands use';
    this.#lost = this.#end && new InexactStep(state.tracker, recording.buffer, cause);
  }

  override dependencies(): Iterable<Step> {
    const needs = needsOf(this.recording, this.#length, this.order);
    this.#valid = needs !== undefined;
    return needs ?? (this.#lost ? [this.#lost] : []);
  }

  override *write(setup: Setup): Iterable<Call> {
    const { recording } = this;
    if (this.#valid || !this.#end) yield recording.call as Call;
    if (!this.#valid) return;
    for (let index = 0; index < this.#length; index++) {
      const call = recording.commands.get(index);
      const other = stateSource(recording, index, call);
      yield* other ? withOwnState(setup, recording, call, other) : [call];
    }
    if (this.#end) yield this.#end;
  }
}

/** The commands of another command buffer that gave a preprocessing command its state. */
function stateSource(recording: Recording, index: number, call: Call): Call[] | undefined {
  const [link] = call.name === 'vkCmdPreprocessGeneratedCommandsEXT' ? (recording.links.get(index) ?? []) : [];
  return link && link.recording !== recording ? stateCommands(link.recording, link.length) : undefined;
}

/** That other command buffer has moved on since, so a new one stands in for it. */
function* withOwnState(setup: Setup, { buffer }: Recording, call: Call, state: readonly Call[]): Iterable<Call> {
  const commandBuffer = setup.freshId();
  const pAllocateInfo = { commandPool: buffer.parent?.id, commandBufferCount: 1 };
  yield vulkan.create('vkAllocateCommandBuffers', {
    device: buffer.device.id,
    pAllocateInfo,
    pCommandBuffers: [commandBuffer],
  });
  yield vulkan.create('vkBeginCommandBuffer', { commandBuffer, pBeginInfo: {} });
  for (const each of state) yield each.with({ commandBuffer }).at({ number: null });
  yield call.with({ stateCommandBuffer: commandBuffer });
}

/** What the first commands of a recording name, or undefined if it was invalid at `order`. */
function needsOf(recording: Recording, length: number, order: number): Set<Step> | undefined {
  const needs = new Set<Step>();
  let valid = recording.needs.every((object) => object instanceof VulkanObject && object.usableAt(order));
  const need = (id: number, type: string): void => {
    if (type === 'VkCommandBuffer') return;
    const object = recording.find(id, VulkanObject);
    if (object) needs.add(object);
    if (!object || !(object.alive ? [object] : object.restsOn).every((each) => each.usableAt(order))) valid = false;
  };
  for (let index = 0; index < length && valid; index++) {
    const call = recording.commands.get(index);
    forEachInput(call, need);
    for (const each of stateSource(recording, index, call) ?? []) forEachInput(each, need);
    for (const link of call.name === 'vkCmdExecuteCommands' ? (recording.links.get(index) ?? []) : []) {
      needs.add(link.recording);
      valid &&=
        link.recording.buffer.recording === link.recording && needsOf(link.recording, link.length, order) !== undefined;
    }
  }
  return valid ? needs : undefined;
}

/**
 * Whether a recording is sure to be valid now. A change to a descriptor set invalidates it only if it uses that descriptor,
 * which is not worked out here: a doubtful one is rebuilt just when the kept frames show that it is valid by using it.
 */
export function isSurelyValid(recording: Recording, now: number): boolean {
  if (recording.spent) return false;
  const since = recording.ended?.order ?? now;
  const lostEntries = ({ table }: DescriptorSet): boolean =>
    [...table.bindings.values()].some(
      (binding) => usableEntries(binding, recording.order).length > usableEntries(binding, now).length,
    );
  const isDead = (step: Step): boolean =>
    step instanceof VulkanObject && !step.alive && !(step instanceof PipelineLayout || step instanceof UpdateTemplate);
  const invalidates = (step: Step): boolean =>
    step instanceof Recording
      ? !isSurelyValid(step, now)
      : isDead(step) || (step instanceof DescriptorSet && (step.invalidatedAt > since || lostEntries(step)));
  const needs = needsOf(recording, recording.commands.length, now);
  return needs !== undefined && ![...needs].some(invalidates);
}
