import type { Call } from '@pvrcbn/format';
import { CallLog } from '@pvrcbn/format/internal/calls';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { Step } from '../step.js';
import type { EffectTable } from './effect-table.js';
import { VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';

/**
 * Pipeline layouts and templates may be destroyed while recordings that name them stay valid. Each recording holds the
 * entry of this list that was last when it began, and so reaches just those that died since.
 */
export interface DeferredDestroy {
  readonly object?: VulkanObject;
  next?: DeferredDestroy;
}

/** One filling of a command buffer. Its commands are decoded only when it is submitted or rebuilt. */
export class Recording extends Step {
  readonly commands = new CallLog();
  /** By the index of a command: the other recordings that it names, and how long they were. */
  readonly links = new Map<number, readonly { readonly recording: Recording; readonly length: number }[]>();
  ended: { readonly call: Call; readonly order: number } | undefined;
  waitsForEvents = false;
  /** It was for one submit, and has had it. Drivers run it again all the same. */
  spent = false;
  readonly #destroyedBefore: DeferredDestroy;

  constructor(
    private readonly state: VulkanState,
    readonly buffer: CommandBuffer,
    begin: Call,
    readonly oneTime: boolean,
  ) {
    super(state.tracker, begin);
    this.#destroyedBefore = state.lifetimes.lastDestroyed;
    state.tracker.needHandles(this, begin);
  }

  /** An object that one of its commands names. */
  find<T extends VulkanObject>(
    id: number | null | undefined,
    Kind: abstract new (...args: never[]) => T,
  ): T | undefined {
    const live = this.state.find(id, Kind);
    if (live || !id) return live;
    for (let entry = this.#destroyedBefore.next; entry; entry = entry.next) {
      if (entry.object?.id === id && entry.object instanceof Kind) return entry.object;
    }
    const dead = this.state.lifetimes.lastDead.get(id);
    return dead instanceof Kind ? dead : undefined;
  }

  /** Call this before the command that names them is added. */
  link(ids: readonly number[]): void {
    const linked = ids.flatMap((id) => this.state.find(id, CommandBuffer)?.recording ?? []);
    this.links.set(
      this.commands.length,
      linked.map((recording) => ({ recording, length: recording.commands.length })),
    );
    for (const recording of linked) this.state.tracker.use(recording);
    this.waitsForEvents ||= linked.some(({ waitsForEvents }) => waitsForEvents);
  }

  /** The cut adds a step that records it again. */
  override write(): Call[] {
    return [];
  }

  override toString(): string {
    return `the commands of ${this.buffer}`;
  }
}

/** Those of a recording's first commands that only set state. */
export const stateCommands = ({ commands }: Recording, length: number): Call[] =>
  [...commands].slice(0, length).filter(({ name }) => /^vkCmd(Bind|Push|Set(?!Event|Rendering))/.test(name));

export class CommandBuffer extends VulkanObject {
  recording: Recording | undefined;

  override die(order: number): void {
    super.die(order);
    this.recording = undefined;
  }
}

/** Each of these keeps a part of the trace in memory. */
const MOST_UNSEALED = 3;

/** The command buffers that ended last. Their commands are not copied yet, since they may soon be replaced unread. */
export class LastEnded {
  readonly #buffers = new Set<CommandBuffer>();

  add(buffer: CommandBuffer): void {
    if (this.#buffers.add(buffer).size <= MOST_UNSEALED) return;
    const [oldest] = this.#buffers;
    this.#buffers.delete(oldest);
    oldest.recording?.commands.seal();
  }
}

function reset(buffer: VulkanObject | undefined): void {
  if (buffer instanceof CommandBuffer) buffer.recording = undefined;
}

export const COMMAND_BUFFER_EFFECTS: EffectTable<VulkanState> = {
  vkAllocateCommandBuffers({ pAllocateInfo, pCommandBuffers }, state) {
    for (const id of pCommandBuffers?.filter(Boolean) ?? [])
      state.find(pAllocateInfo.commandPool, VulkanObject)?.adopt(state.made(id, CommandBuffer));
  },
  vkBeginCommandBuffer({ commandBuffer, pBeginInfo }, state, call) {
    const buffer = state.find(commandBuffer, CommandBuffer);
    const oneTime = (pBeginInfo.flags & VK.VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT) !== 0;
    if (buffer) buffer.recording = new Recording(state, buffer, call, oneTime);
  },
  vkEndCommandBuffer({ commandBuffer }, state, call) {
    const recording = state.find(commandBuffer, CommandBuffer)?.recording;
    state.tracker.use(recording);
    if (!recording) return;
    recording.ended = { call: call.at(), order: state.tracker.tick() };
    state.lastEnded.add(recording.buffer);
  },
  vkResetCommandBuffer: ({ commandBuffer }, state) => reset(state.find(commandBuffer, CommandBuffer)),
  vkResetCommandPool: ({ commandPool }, state) => state.find(commandPool, VulkanObject)?.children?.forEach(reset),
};
